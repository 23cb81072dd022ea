"""Links made and read as docs/formats.md says, by other code than the page's."""

import base64
import json
import zlib


def pack(payload: bytes, version: int = 1) -> str:
    data = base64.urlsafe_b64encode(zlib.compress(payload)).decode().rstrip("=")
    body = f"v{version}.{data}"
    return f"{body}.{zlib.crc32(body.encode()):08x}"


def unpack(url: str) -> dict:
    version, data, checksum = url.partition("#")[2].split(".")
    assert checksum == f"{zlib.crc32(f'{version}.{data}'.encode()):08x}"
    return json.loads(zlib.decompress(base64.urlsafe_b64decode(data + "==")))
