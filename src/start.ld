/* Puts the code of a short run side by side. Linux maps a program 64 KB at a time, as it is
   reached, and this code would otherwise lie in some twenty such pieces. The patterns match mangled
   names, and one that matches nothing does no harm. `perf record -e page-faults -c 1 -d` shows
   what is missing. */
SECTIONS {
  .text.start : {
    *crt1.o(.text) *crtbegin*.o(.text)
    *(.text*.main .text*___rust_* .text*3std3sys4args* .text*4sync*once* .text*4path*Components*)
    *(.text*7raw_vec* .text*5alloc6string* .text*5alloc3str* .text*6resize* .text*advance_by*)
    *(.text*4core3str* .text*3fmt5write* .text*format_inner* .text*formatted_parts*)
    *(.text*3fmt5float* .text*7flt2dec* .text*6bignum* .text*7memrchr* .text.ceil)
    *(.text*9bufwriter* .text*StdoutLock*)
    *(.text*3cli4main* .text*3cli9arguments* .text*3cli5batch* .text*3cli5input* .text*cli*Options*)
    *(.text*7dialect7session* .text*4rpnc5lexer* .text*rpnc..lexer* .text*4rpnc7program*)
    *(.text*4rpnc3ops*4find* .text*4rpnc7machine* .text*4rpnc6format*)
    *(.text*6number6Number* .text*6number6digits* .text*3big9to_digits* .text*11to_radix_le*)
    *(.text*num_bigint*div_rem* .text*3big7div_rem*)
    *(.text*6number7literal* .text*6number5noise* .text*6number5small*)
    *(.text*clap_lex* .text*clap_builder*parser* .text*clap_builder*builder*)
  }
} INSERT BEFORE .text;
