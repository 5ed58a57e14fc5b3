"""The CVRPLIB sets that `fetch` knows."""

from typing import NamedTuple

ARCHIVE_URL = (
    "https://github.com/vidalt/CVRPLIB/archive/34985dd200238b69b8eb18abb8e4b0f6fd8b9257.tar.gz"
)


class BenchmarkSet(NamedTuple):
    instances: int
    rounding: str  # the convention behind the set's published costs
    sha256: str  # of the content, because the archive's own bytes may change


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
}
ALIASES = {"XML100": "XML"}
