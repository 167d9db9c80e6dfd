"""Lists of files on disk, against a dict and Python's own JSON."""

import json
import random

import pytest

from sitegen.publish.storage import manifest
from sitegen.publish.storage.file_hashes import FileHashes
from sitegen.publish.storage.manifest import MANIFEST, Manifest, NotASite, read_own_manifest

_STEMS = (
    "series/a",
    "series/a-b/",
    "series/a/",
    "series/b/data/",
    "series/",
    "summary",
    'é"\n',
    "",
)


def listing(chance):
    names = (f"{chance.choice(_STEMS)}{chance.randrange(9)}" for _ in range(chance.randrange(40)))
    return {name: str(chance.random()) for name in names}


@pytest.mark.parametrize("seed", range(20))
def test_it_behaves_as_a_sorted_dict(seed):
    chance, hashes, expected = random.Random(seed), FileHashes(), {}
    for _ in range(5):
        hashes.update(more := listing(chance))
        hashes.discard(gone := listing(chance))
        expected = {k: v for k, v in (expected | more).items() if k not in gone}
        assert (list(hashes.items()), len(hashes)) == (sorted(expected.items()), len(expected))


@pytest.mark.parametrize("seed", range(20))
def test_a_manifest_is_written_and_read_in_pieces(seed, tmp_path, monkeypatch):
    chance = random.Random(seed)
    monkeypatch.setattr(manifest, "_PIECE_BYTES", chance.randrange(1, 300))
    outputs = dict(sorted(listing(chance).items()))
    packed = Manifest(outputs=outputs, inputs={"outputs": "a"}).packed()
    assert packed.decode() == json.dumps(json.loads(packed) | {"outputs": outputs}, indent=1) + "\n"
    for layout in (packed, packed.replace(b"\n", b"\r\n"), packed + b"\n"):
        (tmp_path / MANIFEST).write_bytes(layout)
        assert read_own_manifest(tmp_path).outputs == outputs
    (tmp_path / MANIFEST).write_bytes(packed[: chance.randrange(len(packed) - 2)])
    with pytest.raises(NotASite):
        read_own_manifest(tmp_path)
