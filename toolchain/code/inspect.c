#include "toolchain/code/inspect.h"

#include "kernels/interface.h"
#include "system/disk/files.h"
#include "system/disk/paths.h"
#include "system/process.h"

#include <ar.h>
#include <elf.h>
#include <string.h>

/* A 64-bit ELF file, which may be damaged: whatever lies outside it reads as zeros. */
typedef struct {
    const char *bytes;
    size_t size;
    Elf64_Ehdr header;
    Elf64_Shdr symbols, names;
} elf;

static const char *span(const elf *file, uint64_t at, uint64_t size) {
    return at <= file->size && size <= file->size - at ? file->bytes + at : NULL;
}

static void copy_out(const elf *file, uint64_t at, void *record, size_t size) {
    const char *bytes = span(file, at, size);
    if (bytes)
        memcpy(record, bytes, size);
}

static Elf64_Shdr section_at(const elf *file, size_t index) {
    Elf64_Shdr section = {0};
    if (index < file->header.e_shnum)
        copy_out(file, file->header.e_shoff + index * sizeof section, &section, sizeof section);
    return section;
}

static size_t symbol_count(const elf *file) {
    return MIN(file->symbols.sh_size, file->size) / sizeof(Elf64_Sym);
}

static Elf64_Sym symbol_at(const elf *file, size_t index) {
    Elf64_Sym symbol = {0};
    copy_out(file, file->symbols.sh_offset + index * sizeof symbol, &symbol, sizeof symbol);
    return symbol;
}

static const char *name_at(const elf *file, const Elf64_Shdr *table, size_t offset) {
    const char *name = span(file, table->sh_offset + offset, 1);
    return name && memchr(name, 0, (size_t)(file->bytes + file->size - name)) ? name : "";
}

static bool open_elf(elf *file, GBytes *bytes, Elf64_Half type) {
    *file = (elf){0};
    file->bytes = g_bytes_get_data(bytes, &file->size);
    copy_out(file, 0, &file->header, sizeof file->header);
    if (memcmp(file->header.e_ident, ELFMAG, SELFMAG) != 0 ||
        file->header.e_ident[EI_CLASS] != ELFCLASS64 || file->header.e_type != type)
        return false;
    for (size_t i = 0; i < file->header.e_shnum; i++)
        if (section_at(file, i).sh_type == (type == ET_DYN ? SHT_DYNSYM : SHT_SYMTAB))
            file->symbols = section_at(file, i);
    file->names = section_at(file, file->symbols.sh_link);
    return true;
}

static bool find_symbol(const elf *file, const char *name, Elf64_Sym *found) {
    for (size_t i = 0; i < symbol_count(file); i++) {
        *found = symbol_at(file, i);
        if (found->st_shndx != SHN_UNDEF &&
            strcmp(name_at(file, &file->names, found->st_name), name) == 0)
            return true;
    }
    return false;
}

/* A walk over the sections that code can reach. It knows each by the order of discovery, so that
 * what else the object holds makes no difference. */
typedef struct {
    const elf *file;
    GPtrArray *sections; /* indexes, as pointers */
    GPtrArray *calls;
    GString *seen;
} walk;

static void see_number(walk *walk, uint64_t number) {
    g_string_append_len(walk->seen, (const char *)&number, sizeof number);
}

static guint discover(walk *walk, size_t section) {
    guint place = walk->sections->len;
    if (!g_ptr_array_find(walk->sections, GSIZE_TO_POINTER(section), &place))
        g_ptr_array_add(walk->sections, GSIZE_TO_POINTER(section));
    return place;
}

static void see_target(walk *walk, const Elf64_Sym *target) {
    const char *name = name_at(walk->file, &walk->file->names, target->st_name);
    see_number(walk, target->st_value);
    if (target->st_shndx != SHN_UNDEF && target->st_shndx < SHN_LORESERVE) {
        see_number(walk, discover(walk, target->st_shndx));
        return;
    }
    g_string_append_len(walk->seen, name, (gssize)strlen(name) + 1);
    if (target->st_shndx == SHN_UNDEF && *name && strcmp(name, "_GLOBAL_OFFSET_TABLE_") != 0 &&
        !g_ptr_array_find_with_equal_func(walk->calls, name, g_str_equal, NULL))
        g_ptr_array_add(walk->calls, g_strdup(name));
}

/* The bytes from `from` to `to` of a section, and what they refer to. */
static void see_range(walk *walk, size_t index, uint64_t from, uint64_t to) {
    const elf *file = walk->file;
    const Elf64_Shdr section = section_at(file, index);
    const char *bytes = span(file, section.sh_offset + from, to - from);
    see_number(walk, to - from);
    if (bytes && section.sh_type != SHT_NOBITS)
        g_string_append_len(walk->seen, bytes, (gssize)(to - from));
    for (size_t i = 0; i < file->header.e_shnum; i++) {
        const Elf64_Shdr table = section_at(file, i);
        if (table.sh_type != SHT_RELA || table.sh_info != index)
            continue;
        for (size_t at = 0; at < MIN(table.sh_size, file->size); at += sizeof(Elf64_Rela)) {
            Elf64_Rela reference = {0};
            copy_out(file, table.sh_offset + at, &reference, sizeof reference);
            if (reference.r_offset < from || reference.r_offset >= to)
                continue;
            const Elf64_Sym target = symbol_at(file, ELF64_R_SYM(reference.r_info));
            see_number(walk, reference.r_offset - from);
            see_number(walk, ELF64_R_TYPE(reference.r_info));
            see_number(walk, (uint64_t)reference.r_addend);
            see_target(walk, &target);
        }
    }
}

static void add_size(const elf *file, const Elf64_Shdr *section, sl_code *code) {
    const Elf64_Shdr names = section_at(file, file->header.e_shstrndx);
    const char *name = name_at(file, &names, section->sh_name);
    if (section->sh_flags & SHF_EXECINSTR)
        code->bytes += section->sh_size;
    else if ((section->sh_flags & SHF_WRITE) && section->sh_type != SHT_INIT_ARRAY &&
             !g_str_has_prefix(name, ".data.rel.ro"))
        code->static_bytes += section->sh_size;
}

bool sl_inspect_object(GBytes *object, const char *symbol, sl_code *code) {
    elf file;
    Elf64_Sym kernel;
    if (!open_elf(&file, object, ET_REL) || !find_symbol(&file, symbol, &kernel))
        return false;
    walk walk = {&file, g_ptr_array_new(), g_ptr_array_new(), g_string_new(NULL)};
    see_range(&walk, kernel.st_shndx, kernel.st_value + offsetof(sl_kernel, min_length),
              kernel.st_value + sizeof(sl_kernel));
    for (size_t i = 0; i < file.header.e_shnum; i++)
        if (section_at(&file, i).sh_type == SHT_INIT_ARRAY)
            discover(&walk, i);
    for (guint i = 0; i < walk.sections->len; i++) {
        const size_t index = GPOINTER_TO_SIZE(walk.sections->pdata[i]);
        const Elf64_Shdr section = section_at(&file, index);
        see_number(&walk, section.sh_addralign);
        see_range(&walk, index, 0, section.sh_size);
        add_size(&file, &section, code);
    }
    code->hash = sl_digest(walk.seen->str, walk.seen->len);
    g_ptr_array_add(walk.calls, NULL);
    code->calls = (GStrv)g_ptr_array_free(walk.calls, FALSE);
    g_ptr_array_unref(walk.sections);
    g_string_free(walk.seen, TRUE);
    return true;
}

static GStrv functions_of(const elf *file, bool defined) {
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (size_t i = 0; i < symbol_count(file); i++) {
        const Elf64_Sym symbol = symbol_at(file, i);
        const unsigned type = ELF64_ST_TYPE(symbol.st_info);
        const bool wanted =
            defined ? symbol.st_shndx != SHN_UNDEF
                    : symbol.st_shndx == SHN_UNDEF && ELF64_ST_BIND(symbol.st_info) == STB_GLOBAL;
        if (wanted && (type == STT_FUNC || type == STT_GNU_IFUNC))
            g_strv_builder_add(names, name_at(file, &file->names, symbol.st_name));
    }
    return g_strv_builder_end(names);
}

GStrv sl_exported_functions(GBytes *library) {
    elf file;
    return open_elf(&file, library, ET_DYN) ? functions_of(&file, true) : NULL;
}

bool sl_inspect_library(const char *path, sl_code *code) {
    g_autoptr(GBytes) bytes = sl_read_file(path, NULL);
    elf file;
    if (!bytes || !open_elf(&file, bytes, ET_DYN))
        return false;
    for (size_t i = 0; i < file.header.e_shnum; i++)
        if (section_at(&file, i).sh_flags & SHF_EXECINSTR)
            code->bytes += section_at(&file, i).sh_size;
    code->hash = sl_digest(file.bytes, file.size);
    code->calls = functions_of(&file, false);
    return true;
}

static GPtrArray *archive_members(const char *path) {
    GPtrArray *members = g_ptr_array_new();
    g_autoptr(GMappedFile) mapped = g_mapped_file_new(path, FALSE, NULL);
    g_autoptr(GBytes) archive = mapped ? g_mapped_file_get_bytes(mapped) : g_bytes_new(NULL, 0);
    size_t size = 0;
    const char *bytes = g_bytes_get_data(archive, &size);
    for (size_t at = SARMAG; at + sizeof(struct ar_hdr) <= size;) {
        const struct ar_hdr *header = (const struct ar_hdr *)(bytes + at);
        g_autofree char *digits = g_strndup(header->ar_size, sizeof header->ar_size);
        at += sizeof *header;
        const size_t length = MIN(g_ascii_strtoull(digits, NULL, 10), size - at);
        g_ptr_array_add(members, g_bytes_new_from_bytes(archive, at, length));
        at += length + length % 2;
    }
    return members;
}

bool sl_inspect_linked(const char *symbol, sl_code *code) {
    static GPtrArray *members;
    if (g_once_init_enter(&members)) {
        g_autofree char *path = sl_helper_path("linked.a");
        g_once_init_leave(&members, archive_members(path));
    }
    for (guint i = 0; i < members->len; i++)
        if (sl_inspect_object(members->pdata[i], symbol, code))
            return true;
    return false;
}

bool sl_holds_avx512(const char *objdump, const char *path, bool otherwise) {
    g_auto(sl_outcome) outcome = {0};
    if (!sl_run_program((const char *[]){objdump, "-d", "--insn-width=15", path, NULL}, &outcome,
                        NULL) ||
        outcome.status != 0)
        return otherwise;
    /* An EVEX prefix, or a mask register. */
    return g_regex_match_simple(":\t(?:(?:2e|3e|6[457]) )*62 |%k[0-7]", outcome.out, G_REGEX_RAW,
                                0);
}
