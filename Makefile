CARGO ?= cargo

.PHONY: header

## Regenerate include/circpm.h from src/ffi.
header:
	out=$$($(CARGO) check --lib --message-format=json-render-diagnostics | grep '"reason":"build-script-executed"' | \
		grep '/build/circpm-[0-9a-f]*/out"' | sed 's/.*"out_dir":"\([^"]*\)".*/\1/') && cp "$$out/circpm.h" include/circpm.h
