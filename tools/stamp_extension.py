"""Turn the compiled library into a DuckDB extension by appending the footer that LOAD reads."""

import argparse
from pathlib import Path

C_API_VERSION = "v1.2.0"
FIELD_BYTES = 32
SIGNATURE_BYTES = 256
# The footer doubles as a WebAssembly custom section; these bytes are its name and lengths.
SECTION_HEADER = b"\x00\x93\x04\x10duckdb_signature\x80\x04"


def footer(platform: str, version: str) -> bytes:
    fields = ["", "", "", "C_STRUCT", version, C_API_VERSION, platform, "4"]
    metadata = b"".join(field.encode().ljust(FIELD_BYTES, b"\0") for field in fields)
    return SECTION_HEADER + metadata + bytes(SIGNATURE_BYTES)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    parser.add_argument("extension", type=Path)
    parser.add_argument("--platform", required=True)
    parser.add_argument("--version", required=True)
    args = parser.parse_args()
    args.extension.parent.mkdir(parents=True, exist_ok=True)
    # A new file, not new bytes in the old one, which a running DuckDB may have mapped.
    args.extension.unlink(missing_ok=True)
    args.extension.write_bytes(args.library.read_bytes() + footer(args.platform, args.version))


if __name__ == "__main__":
    main()
