/* Joins outside code to its adapter in one object, and marks where its variables lie. */
SECTIONS {
    .data.rel.ro 0 : { *(.data.rel.ro .data.rel.ro.*) }
    .data 0 : {
        sl_data_start = .;
        *outside.o(.data .data.*)
        sl_data_end = .;
        *(.data .data.*)
    }
    .bss 0 : {
        sl_zeros_start = .;
        *outside.o(.bss .bss.* COMMON)
        sl_zeros_end = .;
        *(.bss .bss.* COMMON)
    }
}
