#include "system/error.h"

static GQuark domain(void) {
    return g_quark_from_static_string("skiploop");
}

bool sl_fail(GError **error, sl_exit status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(domain(), (int)status, format, arguments));
    va_end(arguments);
    return false;
}

sl_exit sl_error_status(const GError *error) {
    return error->domain == domain() ? (sl_exit)error->code : SL_EXIT_BAD_INPUT;
}
