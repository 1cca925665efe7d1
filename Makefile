EXTENSION := build/release/max_density.duckdb_extension

.PHONY: release
release:
	cargo build --release --locked
	python3 tools/stamp_extension.py target/release/libmax_density.so $(EXTENSION) --platform linux_amd64 --version v0.1.0
