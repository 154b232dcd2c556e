# The instrumented build that tests/fuzz/run uses. It runs at the root of the sources.
OUT = build-fuzz
CLANG = clang
packages = gmp libxml-2.0 libutf8proc jansson
sanitizers = -fsanitize=address,undefined -fno-sanitize-recover=undefined
flags := -std=c11 -O1 -gline-tables-only $(sanitizers) -D_GNU_SOURCE -D__SANITIZE_ADDRESS__ -I. \
  -DPACKAGE_VERSION='"0"' -DHENCE_DATADIR='"."' $(shell pkg-config --cflags $(packages))
libraries := $(shell pkg-config --libs $(packages)) -lz3 -lm
objects := $(patsubst %.c,$(OUT)/%.o,$(shell find solver checker semantics -name '*.c'))

$(OUT)/fuzzer: $(OUT)/tests/fuzz/fuzzer.o $(OUT)/tests/support/feed.o $(objects)
	$(CLANG) $(sanitizers) -fsanitize=fuzzer -o $@ $^ $(libraries)

# Tracing comparisons would cost more than it finds in readers of text: the dictionary does its job.
$(OUT)/%.o: %.c
	@mkdir -p $(@D)
	$(CLANG) $(flags) -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp -MMD -MP -c $< -o $@

-include $(shell find $(OUT) -name '*.d' 2>/dev/null)
