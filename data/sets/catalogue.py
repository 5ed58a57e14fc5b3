"""The benchmark sets that `fetch` knows."""

from typing import NamedTuple

#: CVRPLIB, which holds every set that has no `url` of its own.
ARCHIVE_URL = (
    "https://github.com/vidalt/CVRPLIB/archive/34985dd200238b69b8eb18abb8e4b0f6fd8b9257.tar.gz"
)
_CHALLENGE = (
    "https://github.com/cvrp-challenge/core/archive/c0083ebb6a5395b005149b0c9e08c2617528bf0f.tar.gz"
)
_PYVRP = (
    "https://github.com/PyVRP/Instances/archive/1445e12e99fc8c252994e45c902ed61db645fa58.tar.gz"
)


class BenchmarkSet(NamedTuple):
    instances: int
    rounding: str  # the convention behind the set's published costs
    sha256: str  # of the content, because the archive's own bytes may change
    url: str | None = None
    folder: str | None = None  # where that archive keeps the instances and solutions, side by side


SETS = {
    "A": BenchmarkSet(
        27, "nearest", "d13e8827d61ee4a6dd49905fb40ceb67de1a93e3f2a71e80d74a0df7a62e649d"
    ),
    "B": BenchmarkSet(
        23, "nearest", "18cd87db59117b3f0c49270422b0e0bfa92f5fdbfaea13cfe68bfb73572fc5ff"
    ),
    "E": BenchmarkSet(
        13, "nearest", "2925285c1af250338670b1b3a32eded0ec7ed97de7a73b94a229ea5cf5ec7124"
    ),
    "F": BenchmarkSet(
        3, "nearest", "fa9aba7d2fd83f8861dc335ad8847ce7f16f68dceb85a59073068d17ca0bd6f9"
    ),
    "Golden": BenchmarkSet(
        20, "exact", "1f678c8b5712b19fb9389a5900c1ec6aabf7f2d2d2957c9664348ecbb51fa89d"
    ),
    "Li": BenchmarkSet(
        12, "exact", "c3e49cb5a6bf37b4e8831bea3073e37dcec3d64f2153b6d1e0aca6c1d99a9e38"
    ),
    "M": BenchmarkSet(
        5, "nearest", "5687c581030e7242492b725bec80acb882c561f7fe71767316b5bc79119a26ab"
    ),
    "P": BenchmarkSet(
        24, "nearest", "7224e5345925f831f3ad2b90342adfec81710a78dff25e68d6359ff7adc44b53"
    ),
    "Taillard": BenchmarkSet(
        13, "exact", "e99af1135135c152b5bd4f20752b7d44f1574002c6483ef4093099a6ac3441e3"
    ),
    "X": BenchmarkSet(
        100, "nearest", "c1edc8170f2c50f2f94d36424f70dd95f555af517edf730cd3159132e0ab8eab"
    ),
    "XML": BenchmarkSet(
        10000, "nearest", "6a36c628b194a09280601854e9f285ea2aa40c9d3ff146369b54e9d734cc1ef1"
    ),
    "XXL": BenchmarkSet(
        10, "nearest", "f123795e6bd823a0b66923776c1b5854846506b7bb574b4f37e893caf824569d"
    ),
    "XL": BenchmarkSet(
        100,
        "nearest",
        "c8f89250a16cfbfea5c5ea418715db99e8cfbd66575fdf08e97e968223306996",
        _CHALLENGE,
        "instances/challenge-instances",
    ),
    "VRPTW": BenchmarkSet(
        60,
        "truncate1",
        "6f5f655b7178744895c100aab9ae6be2aaf0361293bf7eddb06f87ed049865a0",
        _PYVRP,
        "VRPTW",
    ),
    "HFVRP": BenchmarkSet(
        100,
        "exact",
        "b1b89aa8409b31da65da95926649fcf30b4e28f82297e438dfe02163b136772e",
        _PYVRP,
        "HFVRP",
    ),
    "MDVRPTW": BenchmarkSet(
        28,
        "exact",
        "b1a8094b148ccd4e535978b2b3b0c478d3e6eb70f5735dc25d28c018f2b64986",
        _PYVRP,
        "MDVRPTW",
    ),
    "MTVRPTWR": BenchmarkSet(
        171,
        "truncate1",
        "36d8915d7004008ae839401c8bee2f03cf5aad01aa98240195b9e2abead6d0c2",
        _PYVRP,
        "MTVRPTWR",
    ),
    "PCVRPTW": BenchmarkSet(
        60,
        "truncate1",
        "f809de4f9c097a6f633d48cabd996c56d16b3731b2681202f49f3403c04752fa",
        _PYVRP,
        "PCVRPTW",
    ),
    "SDVRPTW": BenchmarkSet(
        52,
        "exact",
        "5d99b03e47339753b4ae9b1730c91804172848e0970b8c018cace5fadb7114d2",
        _PYVRP,
        "SDVRPTW",
    ),
    "VRPB": BenchmarkSet(
        90,
        "nearest",
        "faacbb3090436603c2d952364d51fe08cc9ad9f6eaaae6eece9983fb625af34e",
        _PYVRP,
        "VRPB",
    ),
}
"""The sets that `fetch` knows, by name, each with its number of `instances` and its `rounding`."""
FLEET_SETS = ("HFVRP", "MDVRPTW", "MTVRPTWR", "PCVRPTW", "SDVRPTW", "VRPB")
ALIASES = {"XML100": "XML"}
