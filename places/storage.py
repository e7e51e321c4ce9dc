"""Large files and the layers of a map, in and out of PostgreSQL a piece at a time."""

from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

import numpy as np

from .arrays import Arrays
from .models import Chunk, StoredFile, Upload

CHUNK_BYTES = 2**21


def store(centre_id: int, name: str, source: IO[bytes], upload: Upload | None = None) -> None:
    file = StoredFile.objects.create(centre_id=centre_id, upload=upload, name=name, size=0)
    while content := source.read(CHUNK_BYTES):
        Chunk.objects.create(file=file, content=content)
        file.size += len(content)
    file.save()


def fetch(file: StoredFile, target: IO[bytes]) -> None:
    for pk in file.chunks.order_by("pk").values_list("pk", flat=True):
        target.write(Chunk.objects.get(pk=pk).content)


def write_arrays(arrays: Arrays, path: Path) -> None:
    with path.open("wb") as target:
        np.savez_compressed(target, allow_pickle=False, **arrays)


def read_arrays(path: Path | IO[bytes]) -> Arrays:
    with np.load(path, allow_pickle=False) as stored:
        return dict(stored)


def fetch_arrays(layer: StoredFile) -> Arrays:
    with TemporaryFile() as copy:
        fetch(layer, copy)
        copy.seek(0)
        return read_arrays(copy)
