/* Files for tests to read and write, in a folder of their own. */
#ifndef SPICA_TESTS_LIB_IO_SCRATCH_H
#define SPICA_TESTS_LIB_IO_SCRATCH_H

#include "lib/io/sparse.h"
#include "tests/support/test.h"

#define SYMMETRIC "%%MatrixMarket matrix coordinate real symmetric\n"
#define GENERAL "%%MatrixMarket matrix coordinate real general\n"
#define ARRAY "%%MatrixMarket matrix array real general\n"

/* Fixtures: make a new working directory, and remove it. */
int enter_scratch(void **state);
int leave_scratch(void **state);

#define SCRATCH_TEST(name) cmocka_unit_test_setup_teardown(name, enter_scratch, leave_scratch)

/* Each writes a file and returns its name. */
const char *save_bytes(const char *name, const void *bytes, size_t count);
const char *save_text(const char *name, const char *text);
const char *save_gzipped(const char *name, const void *bytes, size_t count);

/* The start of a file, valid until the next call. */
const char *load_text(const char *name);

/* The number of files in the working directory, hidden ones included. */
int count_files(void);

/* Compares patterns, and the bits of values. */
void assert_same_matrix(const struct sparse *a, const struct sparse *b);

#endif
