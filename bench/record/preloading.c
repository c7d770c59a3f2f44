#include "bench/record/preloading.h"

#include "bench/preload/segment.h"
#include "system/disk/files.h"
#include "system/process.h"

#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/shm.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

bool sl_can_name_preload(const char *path) {
    return !strpbrk(path, " :");
}

/* The library's path, or that of a link to it. */
static char *preload_name(sl_preloading *preloading, const char *library, GError **error) {
    if (access(library, R_OK) != 0) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "cannot read %s: %s", library, g_strerror(errno));
        return NULL;
    }
    if (sl_can_name_preload(library))
        return g_strdup(library);
    if (!preloading->links && !(preloading->links = g_dir_make_tmp("skiploop-XXXXXX", error)))
        return NULL;
    g_autofree char *name = g_path_get_basename(library);
    g_autofree char *link = g_build_filename(preloading->links, name, NULL);
    if (sl_can_name_preload(link) && symlink(library, link) == 0)
        return g_steal_pointer(&link);
    sl_fail(error, SL_EXIT_UNAVAILABLE,
            "cannot preload %s: its path has a space or a colon, and no link to it can stand in %s",
            library, g_get_tmp_dir());
    return NULL;
}

/* To a list that colons separate. */
static void prepend(sl_preloading *preloading, const char *variable, const char *item) {
    const char *old = g_environ_getenv(preloading->environment, variable);
    g_autofree char *list = old && *old ? g_strconcat(item, ":", old, NULL) : g_strdup(item);
    preloading->environment = g_environ_setenv(preloading->environment, variable, list, TRUE);
}

bool sl_preloading_init(sl_preloading *preloading, const char *const *libraries, GError **error) {
    *preloading = (sl_preloading){.environment = g_get_environ()};
    /* AddressSanitizer refuses to start behind another library, unless it is told not to mind. */
    prepend(preloading, "ASAN_OPTIONS", "verify_asan_link_order=0");
    for (size_t i = g_strv_length((char **)libraries); i-- > 0;) {
        g_autofree char *name = preload_name(preloading, libraries[i], error);
        if (!name)
            return false;
        prepend(preloading, "LD_PRELOAD", name);
    }
    return true;
}

void sl_preloading_clear(sl_preloading *preloading) {
    if (preloading->links)
        sl_remove_folder(preloading->links);
    g_clear_pointer(&preloading->links, g_free);
    g_clear_pointer(&preloading->environment, g_strfreev);
}

bool sl_segment_init(sl_segment *segment, size_t bytes, sl_preloading *preloading,
                     const char *variable, GError **error) {
    const int id = shmget(IPC_PRIVATE, bytes, IPC_CREAT | 0600);
    sl_segment_head *head = id < 0 ? NULL : shmat(id, NULL, 0);
    const int cause = errno;
    /* Linux lets others attach a removed segment, and frees it however its users end. */
    if (id >= 0)
        shmctl(id, IPC_RMID, NULL);
    if (!head || (intptr_t)head == -1)
        return sl_fail(error, SL_EXIT_UNAVAILABLE, "cannot share memory with the command: %s",
                       g_strerror(cause));
    *segment = (sl_segment){id, head};
    head->token = (uint64_t)g_get_real_time();
    g_autofree char *value = g_strdup_printf("%d %" PRIu64, id, head->token);
    preloading->environment = g_environ_setenv(preloading->environment, variable, value, TRUE);
    return true;
}

size_t sl_segment_users(const sl_segment *segment) {
    struct shmid_ds status;
    return shmctl(segment->id, IPC_STAT, &status) == 0 ? MAX(status.shm_nattch, 1) - 1 : 0;
}

void sl_segment_clear(sl_segment *segment) {
    if (segment->memory)
        shmdt(segment->memory);
    segment->memory = NULL;
}

typedef struct {
    const char *const *command;
    char *const *environment;
    const int *streams;
    pid_t parent;
    int cause; /* set if exec fails */
} starting;

/* In the child, which shares this memory until it calls exec. */
static int become(void *data) {
    starting *self = data;
    /* Whoever kills skiploop means the command too. */
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != self->parent)
        return 127;
    for (int stream = 0; self->streams && stream < 3; stream++)
        dup2(self->streams[stream], stream);
    sl_restore_inherited_state();
    execvpe(self->command[0], (char *const *)self->command, self->environment);
    self->cause = errno;
    return 127;
}

/* Not by fork: discarding a copy of this process would count as the command's time. */
bool sl_start_command(sl_started_command *started, const char *const *command,
                      const sl_preloading *preloading, const int *streams, GError **error) {
    /* For a script with no #! line, execvpe copies the words to the stack. */
    const size_t stack_bytes = (64 << 10) + 16 * (size_t)g_strv_length((char **)command);
    g_autofree char *stack = g_malloc(stack_bytes);
    starting child = {command, preloading->environment, streams, getpid(), 0};
    started->started = sl_seconds();
    started->pid = clone(become, stack + stack_bytes, CLONE_VM | CLONE_VFORK | SIGCHLD, &child);
    if (started->pid < 0)
        return sl_fail(error, SL_EXIT_UNAVAILABLE, "cannot start %s: %s", command[0],
                       g_strerror(errno));
    if (child.cause == 0)
        return true;
    waitpid(started->pid, NULL, 0);
    return sl_fail(error, SL_EXIT_BAD_INPUT, "cannot run %s: %s", command[0],
                   g_strerror(child.cause));
}

static double ns_of(struct timeval time) {
    return (double)time.tv_sec * 1e9 + (double)time.tv_usec * 1e3;
}

bool sl_reap_command(const sl_started_command *started, int flags, sl_ending *ending) {
    struct rusage usage = {0};
    if (TEMP_FAILURE_RETRY(wait4(started->pid, &ending->wait_status, flags, &usage)) == 0)
        return false;
    ending->wall_ns = MAX(sl_seconds() - started->started, 1e-6) * 1e9;
    ending->cpu_ns = ns_of(usage.ru_utime) + ns_of(usage.ru_stime);
    return true;
}

/* An ELF program that names no dynamic linker. */
static bool is_static(const char *path) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    Elf64_Ehdr header = {0};
    bool without_linker = pread(file, &header, sizeof header, 0) == sizeof header &&
                          memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 &&
                          header.e_ident[EI_CLASS] == ELFCLASS64;
    for (size_t i = 0; without_linker && i < header.e_phnum; i++) {
        Elf64_Phdr part;
        const off_t at = (off_t)(header.e_phoff + i * sizeof part);
        without_linker =
            pread(file, &part, sizeof part, at) == sizeof part && part.p_type != PT_INTERP;
    }
    if (file >= 0)
        close(file);
    return without_linker;
}

char *sl_why_no_calls(const char *program, uint64_t programs) {
    if (programs > 0)
        return g_strdup_printf(
            "Either %s has its own search, or its compiler replaced the calls. A program that it "
            "starts is not seen if that is statically linked, or gets a cleared environment.",
            program);
    g_autofree char *path = g_find_program_in_path(program);
    struct stat status;
    if (path && is_static(path))
        return g_strdup_printf("%s is statically linked, so no library can be preloaded into it. "
                               "Link it dynamically.",
                               program);
    if (path && stat(path, &status) == 0 && (status.st_mode & (S_ISUID | S_ISGID)))
        return g_strdup_printf("%s is setuid or setgid, so it ignores LD_PRELOAD.", program);
    return g_strdup_printf("%s did not load skiploop's library. It may run under a statically "
                           "linked interpreter, have file capabilities, be built for another "
                           "architecture or C library, or lack 65 MiB of address space.",
                           program);
}
