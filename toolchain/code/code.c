#include "toolchain/code/code.h"

void sl_code_clear(sl_code *code) {
    g_free(code->reason);
    for (size_t i = 0; i < SL_CODE_OFFSETS; i++)
        g_free(code->objects[i]);
    g_free(code->symbol);
    g_free(code->hash);
    g_strfreev(code->calls);
    g_free(code->cc_version);
    *code = (sl_code){.state = SL_UNBUILT};
}
