# Firmware that measures a node's steps in cycles, written by `sheen bench --emit-firmware`.
#
# 1. Put your chip's flash and RAM in memory.ld, which sheen will not overwrite.
# 2. Run make, and load bench.elf.
# 3. Run it under a debugger with semihosting on, or read `sheen_results` once it has stopped.
#
# It leaves the clock and the flash's wait states as they are after a reset. To measure at full
# speed, define `void sheen_set_up_board(void)` in a file of your own: make BOARD_SOURCES=clock.c

include sheen-node.mk

bench.elf: $(SOURCES) $(BOARD_SOURCES) inputs.bin image.ld memory.ld sheen-node.mk $(wildcard *.h)
	$(GCC) $(FLAGS) -g -DON_HARDWARE $(SOURCES) $(BOARD_SOURCES) -lm -o $@

clean:
	rm -f bench.elf

.PHONY: clean
