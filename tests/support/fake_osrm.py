"""An OSRM server on loopback, for a town whose streets run east and north."""

import json
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from threading import Event, Thread
from urllib.parse import parse_qs, urlsplit

import numpy as np

from routelens.data import Instance


def metres(origin, target):
    """Between two pairs of latitude and longitude. The way north is the longer one."""
    north, east = target[0] - origin[0], target[1] - origin[1]
    return round(abs(north) * (130_000 if north > 0 else 111_000) + abs(east) * 56_000, 1)


class FakeOsrm:
    def __init__(self):
        self.url = ""
        self.requests = []  # the service of each
        self.legs_sent = 0
        self.metres_a_second = 10
        self.most_places = 200  # in one request
        self.snaps = {}  # by place
        self.no_segment = {}  # the message for each place that has no road
        self.no_way_to, self.no_way_from = set(), set()
        self.faults = []  # for the next requests: None, or a function of the handler and the answer
        self.closing = Event()

    def answer(self, path):
        address = urlsplit(path)
        *_, service, _, _, points = address.path.split("/")
        places = [tuple(map(float, point.split(",")))[::-1] for point in points.split(";")]
        self.requests.append(service)
        if len(places) > self.most_places:
            return {"code": "TooBig", "message": "Too many coordinates"}
        for index, place in enumerate(places):
            if place in self.no_segment:
                return {"code": "NoSegment", "message": self.no_segment[place].format(index)}
        if service == "route":
            return self.route(places)
        query = parse_qs(address.query, separator="&")
        sources, destinations = (
            [places[int(index)] for index in query[key][0].split(";")]
            for key in ("sources", "destinations")
        )
        return self.table(sources, destinations)

    def leg(self, origin, target):
        is_cut = origin != target and (origin in self.no_way_from or target in self.no_way_to)
        return None if is_cut else metres(origin, target)

    def table(self, sources, destinations):
        self.legs_sent += len(sources) * len(destinations)
        rows = [[self.leg(origin, target) for target in destinations] for origin in sources]
        return {
            "code": "Ok",
            "distances": rows,
            "durations": [[leg and leg / self.metres_a_second for leg in row] for row in rows],
            "sources": [{"distance": self.snaps.get(place, 3.0)} for place in sources],
            "destinations": [{"distance": self.snaps.get(place, 3.0)} for place in destinations],
        }

    def route(self, places):
        legs = []
        for origin, target in pairwise(places):
            if self.leg(origin, target) is None:
                return {"code": "NoRoute", "message": "Impossible route between points"}
            path = [origin[::-1], (target[1], origin[0]), target[::-1]]
            legs.append({"steps": [{"geometry": {"coordinates": step}} for step in pairwise(path)]})
        return {"code": "Ok", "routes": [{"legs": legs}]}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        osrm = self.server.osrm
        answer = osrm.answer(self.path)
        fault = osrm.faults.pop(0) if osrm.faults else None
        with suppress(ConnectionError):
            if fault:
                fault(self, answer)
            else:
                self.send(answer, 200 if answer["code"] == "Ok" else 400)

    def send(self, content, status=200, headers=()):
        body = content if isinstance(content, bytes) else json.dumps(content).encode()
        self.send_response(status)
        for header in {"Content-Length": len(body), **dict(headers)}.items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    """Yield a `FakeOsrm`, whose `stop()` leaves its port closed."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.osrm = osrm = FakeOsrm()
        osrm.url = f"http://127.0.0.1:{server.server_port}"

        def stop():
            osrm.closing.set()
            server.shutdown()
            server.server_close()

        osrm.stop = stop
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield osrm
        finally:
            stop()


def town(count, seed=0):
    """The first places of a town, as pairs of latitude and longitude."""
    points = np.random.default_rng(seed).uniform((60.1, 24.8), (60.2, 25.0), (count, 2))
    return [tuple(point) for point in points.round(6).tolist()]


def instance_at(places, **fields):
    ids = ["yard", *(f"s{number}" for number in range(1, len(places)))]
    fields = {"ids": ids, "metric": "great-circle", "capacity": 1000} | fields
    return Instance.from_coordinates(places, [0] + [1] * (len(places) - 1), **fields)


def kilometres(places):
    return np.array([[metres(origin, target) for target in places] for origin in places]) / 1000
