/* cmocka, after the headers that it needs. */
#ifndef SL_TESTING_H
#define SL_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define assert_holds(text, part) assert_non_null(strstr(text, part))

#define TEST(name) static void name(void **state __attribute__((unused)))

#endif
