/* Translated code calls for help by faulting: on a trap, or on the guard after a full buffer. Linux
 * then saves every register, of any vector width, and the handler runs on a stack of its own. */
#include "counters/tracer/tracer.h"

#include "counters/tracer/x86/translate.h"

#include <dlfcn.h>
#include <errno.h>
#include <inttypes.h>
#include <link.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <ucontext.h>

enum {
    BUFFER_BYTES = 128 << 10,
    GUARD_BYTES = 16 << 10, /* more than any record */
    HANDLER_STACK_BYTES = 1 << 20,
};

typedef struct {
    uintptr_t start, end;
} code_segment;

struct sl_tracer {
    sl_stream_reader reader;
    void *context;
    sl_code_cache *cache;
    sl_stream_word *buffer;
    GArray *segments; /* of code_segment */

    const char *refusal; /* why the code at `refused_at` was not followed; it lasts */
    uintptr_t refused_at;

    stack_t stack, earlier_stack;
    struct sigaction earlier_illegal, earlier_fault;
};

static sl_tracer *active;

const char *sl_tracer_lack(void) {
    return NULL;
}

static void drain(sl_tracer *tracer) {
    tracer->reader(tracer->context, tracer->buffer, tracer->cache->cursor);
    tracer->cache->cursor = tracer->buffer;
}

static bool is_loaded_code(const sl_tracer *tracer, uintptr_t address) {
    for (guint i = 0; i < tracer->segments->len; i++) {
        const code_segment segment = g_array_index(tracer->segments, code_segment, i);
        if (address >= segment.start && address < segment.end)
            return true;
    }
    return false;
}

/* Notes the reason, and returns where the original code goes on. */
static uintptr_t refuse(sl_tracer *tracer, uintptr_t address, const char *reason) {
    tracer->refusal = reason;
    tracer->refused_at = address;
    return address;
}

static uintptr_t follow(sl_tracer *tracer, uintptr_t target) {
    const char *reason = "it runs code that was made or loaded while it ran";
    const uint8_t *code = sl_translated(tracer->cache, target);
    if (!code && is_loaded_code(tracer, target))
        code = sl_translate(tracer->cache, target, &reason);
    return code ? (uintptr_t)code : refuse(tracer, target, reason);
}

/* Those of an allocator, a clock or a log. Others could start threads, or block our signals. */
static bool is_harmless(greg_t system_call) {
    static const greg_t harmless[] = {SYS_brk,     SYS_mmap,          SYS_munmap,   SYS_mremap,
                                      SYS_madvise, SYS_mprotect,      SYS_write,    SYS_getpid,
                                      SYS_gettid,  SYS_clock_gettime, SYS_getrandom};
    for (size_t i = 0; i < G_N_ELEMENTS(harmless); i++)
        if (system_call == harmless[i])
            return true;
    return false;
}

/* Returns where to go on. */
static uintptr_t serve_trap(sl_tracer *tracer, const sl_trap *trap, greg_t rax) {
    if (trap->kind == SL_TRAP_MISSED)
        return follow(tracer, tracer->cache->missed_target);
    if (trap->kind == SL_TRAP_SYSTEM_CALL)
        return is_harmless(rax) ? (uintptr_t)(trap + 1)
                                : refuse(tracer, trap->target,
                                         "it makes a system call that is not for memory or time");
    const uintptr_t next = follow(tracer, trap->target);
    if (!tracer->refusal)
        sl_aim_jump(trap->jump_end, (const uint8_t *)next);
    return next;
}

static void restore_signals(const sl_tracer *tracer) {
    sigaction(SIGILL, &tracer->earlier_illegal, NULL);
    sigaction(SIGSEGV, &tracer->earlier_fault, NULL);
}

static void on_signal(int signal, siginfo_t *cause, void *interrupted) {
    sl_tracer *tracer = active;
    greg_t *registers = ((ucontext_t *)interrupted)->uc_mcontext.gregs;
    const sl_trap *trap = (const sl_trap *)registers[REG_RIP];
    const bool in_cache = (uintptr_t)trap - (uintptr_t)tracer->cache->code < SL_CODE_BYTES;
    const uintptr_t guard = (uintptr_t)tracer->buffer + BUFFER_BYTES;
    const int traced_errno = errno;
    if (in_cache && signal == SIGSEGV && (uintptr_t)cause->si_addr - guard < GUARD_BYTES) {
        drain(tracer);
        registers[REG_RIP] -= SL_CURSOR_LOAD_BYTES;
    } else if (in_cache && signal == SIGILL && trap->ud2[0] == 0x0f && trap->ud2[1] == 0x0b) {
        registers[REG_RIP] = (greg_t)serve_trap(tracer, trap, registers[REG_RAX]);
    } else {
        restore_signals(tracer); /* a real fault, which now happens again without us */
    }
    errno = traced_errno;
}

static int add_segments(struct dl_phdr_info *module, size_t size, void *segments) {
    (void)size;
    for (size_t i = 0; i < module->dlpi_phnum; i++) {
        const ElfW(Phdr) *header = &module->dlpi_phdr[i];
        const uintptr_t start = module->dlpi_addr + header->p_vaddr;
        const code_segment segment = {start, start + header->p_memsz};
        if (header->p_type == PT_LOAD && (header->p_flags & (PF_X | PF_W)) == PF_X)
            g_array_append_val((GArray *)segments, segment);
    }
    return 0;
}

static void *map(size_t bytes, int flags) {
    void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | flags, -1, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

static void unmap(sl_code_cache *cache, sl_stream_word *buffer) {
    if (cache)
        munmap(cache, sizeof *cache);
    if (buffer)
        munmap(buffer, BUFFER_BYTES + GUARD_BYTES);
}

static void take_signals(sl_tracer *tracer) {
    const struct sigaction action = {.sa_sigaction = on_signal,
                                     .sa_flags = SA_SIGINFO | SA_ONSTACK};
    tracer->stack =
        (stack_t){.ss_sp = g_malloc(HANDLER_STACK_BYTES), .ss_size = HANDLER_STACK_BYTES};
    sigaltstack(&tracer->stack, &tracer->earlier_stack);
    sigaction(SIGILL, &action, &tracer->earlier_illegal);
    sigaction(SIGSEGV, &action, &tracer->earlier_fault);
}

sl_tracer *sl_tracer_new(sl_stream_reader reader, void *context, GError **error) {
    g_assert(!active);
    sl_code_cache *cache = map(sizeof *cache, MAP_32BIT);
    sl_stream_word *buffer = map(BUFFER_BYTES + GUARD_BYTES, 0);
    if (!cache || !buffer || mprotect((char *)buffer + BUFFER_BYTES, GUARD_BYTES, PROT_NONE) != 0 ||
        mprotect(cache->code, SL_CODE_BYTES, PROT_READ | PROT_WRITE | PROT_EXEC) != 0) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "the tracer cannot have memory for its code: %s",
                g_strerror(errno));
        unmap(cache, buffer);
        return NULL;
    }
    uintptr_t thread_base = 0;
    __asm__("mov %%fs:0, %0" : "=r"(thread_base));
    sl_code_cache_init(cache, thread_base);
    cache->cursor = buffer;
    active = g_new(sl_tracer, 1);
    *active = (sl_tracer){.reader = reader,
                          .context = context,
                          .cache = cache,
                          .buffer = buffer,
                          .segments = g_array_new(FALSE, FALSE, sizeof(code_segment))};
    dl_iterate_phdr(add_segments, active->segments);
    take_signals(active);
    return active;
}

void sl_tracer_free(sl_tracer *tracer) {
    if (!tracer)
        return;
    restore_signals(tracer);
    sigaltstack(&tracer->earlier_stack, NULL);
    unmap(tracer->cache, tracer->buffer);
    g_array_unref(tracer->segments);
    g_free(tracer->stack.ss_sp);
    g_free(tracer);
    active = NULL;
}

static bool report_refusal(const sl_tracer *tracer, GError **error) {
    Dl_info place = {0};
    if (!dladdr((const void *)tracer->refused_at, &place) || !place.dli_fname)
        return sl_fail(error, SL_EXIT_UNAVAILABLE, "the tracer cannot follow this code: %s",
                       tracer->refusal);
    g_autofree char *module = g_path_get_basename(place.dli_fname);
    return sl_fail(error, SL_EXIT_UNAVAILABLE,
                   "the tracer cannot follow this code: %s (%s+0x%" PRIxPTR "%s%s)",
                   tracer->refusal, module, tracer->refused_at - (uintptr_t)place.dli_fbase,
                   place.dli_sname ? ", in " : "", place.dli_sname ? place.dli_sname : "");
}

bool sl_tracer_call(sl_tracer *tracer, sl_traced_call call, GError **error) {
    const uintptr_t *arguments = call.arguments;
    if (tracer->refusal) {
        ((void (*)(uintptr_t, uintptr_t, uintptr_t))call.function)(arguments[0], arguments[1],
                                                                   arguments[2]);
    } else {
        tracer->cache->enter(arguments[0], arguments[1], arguments[2], call.function);
        drain(tracer);
    }
    return !tracer->refusal || report_refusal(tracer, error);
}
