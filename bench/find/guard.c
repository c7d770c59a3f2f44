#include "bench/find/guard.h"

#include "system/console.h"
#include "system/error.h"

#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define GUARD_BYTES ((size_t)1 << 20) /* a multiple of every page size */

void sl_guarded_clear(sl_guarded *memory) {
    if (memory->start)
        munmap(memory->start, memory->size + GUARD_BYTES);
    *memory = (sl_guarded){0};
}

uint8_t *sl_guarded_end(sl_guarded *memory, size_t bytes) {
    if (!memory->start || bytes > memory->size) {
        sl_guarded_clear(memory);
        memory->size = (2 * bytes / GUARD_BYTES + 1) * GUARD_BYTES;
        memory->start = mmap(NULL, memory->size + GUARD_BYTES, PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (memory->start == MAP_FAILED)
            g_error("out of memory");
        mprotect(memory->start + memory->size, GUARD_BYTES, PROT_NONE);
    }
    return memory->start + memory->size - bytes;
}

static char *blame;

static void on_fault(int number) {
    (void)number;
    (void)!write(STDERR_FILENO, blame, strlen(blame));
    _exit(SL_EXIT_NEGATIVE);
}

void sl_blame_faults_on(const char *kernel) {
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL};
    static char stack[1 << 16];
    g_autofree char *name = sl_printable(kernel);
    g_free(blame);
    blame = g_strdup_printf("skiploop: %s crashed, or reached outside its text or pattern; "
                            "'skiploop verify' says which\n",
                            name);
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++)
        sigaction(faults[i], &(struct sigaction){.sa_handler = on_fault, .sa_flags = SA_ONSTACK},
                  NULL);
}
