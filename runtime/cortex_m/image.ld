/* The layout of an image. memory.ld gives the board's FLASH and RAM, and STACK_SIZE. */
INCLUDE memory.ld
ENTRY(sheen_on_reset)

sheen_coprocessor_access = 0xE000ED88;
sheen_mpu = 0xE000ED94;

SECTIONS
{
    .text : {
        KEEP(*(.vectors))
        *(.text .text.* .rodata .rodata.*)
    } > FLASH

    .init_array : {
        sheen_constructors_start = .;
        KEEP(user*.o(SORT(.init_array.*) .init_array))
        sheen_constructors_end = .;
    } > FLASH

    .ARM.exidx : { *(.ARM.exidx .ARM.exidx.*) } > FLASH

    /* The stack comes first, so that it overflows into a fault and not into the state. */
    .stack (NOLOAD) : {
        sheen_stack_bottom = .;
        . += STACK_SIZE;
        sheen_stack_top = .;
    } > RAM

    .data : ALIGN(8) {
        sheen_data_start = .;
        *(.data .data.*)
        sheen_data_end = .;
    } > RAM AT > FLASH
    sheen_data_image = LOADADDR(.data);

    .bss (NOLOAD) : ALIGN(8) {
        sheen_bss_start = .;
        *(.bss .bss.* COMMON)
        sheen_bss_end = .;
    } > RAM AT > RAM

    sheen_heap_start = ALIGN(8);
    sheen_heap_end = ORIGIN(RAM) + LENGTH(RAM);
    PROVIDE(end = sheen_heap_start); /* newlib's name for it */
}
