/* What libtiff's archive needs to be part of the wheel. build.rs adds this to it. */

#include <stdio.h>

/* The stand-in for the JBIG codec, which is for black and white scans. No grid uses it. */
int TIFFInitJBIG(void *file, int scheme) {
    (void)file;
    (void)scheme;
    return 0;
}

/* Debian compiles the archive for programs, and in a library it cannot reach the C library's stderr. */
__attribute__((visibility("hidden"))) FILE *chainage_tiff_stderr;

__attribute__((constructor)) static void find_stderr(void) {
    chainage_tiff_stderr = stderr;
}
