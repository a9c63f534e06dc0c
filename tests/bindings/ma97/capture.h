/* Reading what is printed on standard error. */
#ifndef SPICA_TESTS_BINDINGS_MA97_CAPTURE_H
#define SPICA_TESTS_BINDINGS_MA97_CAPTURE_H

void capture_begin(void);

/* The text since capture_begin(), valid until the next call. */
const char *capture_end(void);

/* Expects that text to hold `part`. */
void assert_captured(const char *part);

#endif
