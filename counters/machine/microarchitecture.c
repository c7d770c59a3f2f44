#include "counters/machine/microarchitecture.h"

#include <glib.h>

#define AMD "AuthenticAMD"
#define INTEL "GenuineIntel", 6
#define ARM "0x41", 8

/* The x86 numbers are those by which Linux tells the designs apart. The first match counts. */
static const struct {
    const char *vendor;
    long family, first_model, last_model;
    const char *name;
} designs[] = {
    {AMD, 0x17, 0x00, 0x2f, "Zen"},
    {AMD, 0x17, 0x50, 0x5f, "Zen"},
    {AMD, 0x17, 0x30, 0xaf, "Zen 2"},
    {AMD, 0x19, 0x10, 0x1f, "Zen 4"},
    {AMD, 0x19, 0x00, 0x5f, "Zen 3"},
    {AMD, 0x19, 0x60, 0xaf, "Zen 4"},
    {AMD, 0x1a, 0x00, 0x4f, "Zen 5"},
    {AMD, 0x1a, 0x60, 0x7f, "Zen 5"},
    {AMD, 0x1a, 0xd0, 0xd7, "Zen 5"},
    {AMD, 0x1a, 0x50, 0xef, "Zen 6"},
    {INTEL, 0x2a, 0x2a, "Sandy Bridge"},
    {INTEL, 0x2d, 0x2d, "Sandy Bridge"},
    {INTEL, 0x3a, 0x3a, "Ivy Bridge"},
    {INTEL, 0x3e, 0x3e, "Ivy Bridge"},
    {INTEL, 0x3c, 0x3c, "Haswell"},
    {INTEL, 0x3f, 0x3f, "Haswell"},
    {INTEL, 0x45, 0x46, "Haswell"},
    {INTEL, 0x3d, 0x3d, "Broadwell"},
    {INTEL, 0x47, 0x47, "Broadwell"},
    {INTEL, 0x4f, 0x4f, "Broadwell"},
    {INTEL, 0x56, 0x56, "Broadwell"},
    {INTEL, 0x4e, 0x4e, "Skylake"},
    {INTEL, 0x5e, 0x5e, "Skylake"},
    {INTEL, 0x55, 0x55, "Skylake or Cascade Lake"},
    {INTEL, 0x8e, 0x8e, "Kaby Lake or Coffee Lake"},
    {INTEL, 0x9e, 0x9e, "Kaby Lake or Coffee Lake"},
    {INTEL, 0xa5, 0xa6, "Comet Lake"},
    {INTEL, 0x6a, 0x6c, "Ice Lake"},
    {INTEL, 0x7d, 0x7e, "Ice Lake"},
    {INTEL, 0x8c, 0x8d, "Tiger Lake"},
    {INTEL, 0xa7, 0xa7, "Rocket Lake"},
    {INTEL, 0x8f, 0x8f, "Sapphire Rapids"},
    {INTEL, 0xcf, 0xcf, "Emerald Rapids"},
    {INTEL, 0xad, 0xae, "Granite Rapids"},
    {INTEL, 0x97, 0x97, "Alder Lake"},
    {INTEL, 0x9a, 0x9a, "Alder Lake"},
    {INTEL, 0xb7, 0xb7, "Raptor Lake"},
    {INTEL, 0xba, 0xba, "Raptor Lake"},
    {INTEL, 0xbf, 0xbf, "Raptor Lake"},
    {INTEL, 0xaa, 0xac, "Meteor Lake"},
    {INTEL, 0xb5, 0xb5, "Arrow Lake"},
    {INTEL, 0xc5, 0xc6, "Arrow Lake"},
    {INTEL, 0xbd, 0xbd, "Lunar Lake"},
    {INTEL, 0xcc, 0xcc, "Panther Lake"},
    {INTEL, 0xbe, 0xbe, "Gracemont"},
    {INTEL, 0xaf, 0xaf, "Crestmont"},
    {ARM, 0xd07, 0xd07, "Cortex-A57"},
    {ARM, 0xd08, 0xd08, "Cortex-A72"},
    {ARM, 0xd0b, 0xd0b, "Cortex-A76"},
    {ARM, 0xd0c, 0xd0c, "Neoverse N1"},
    {ARM, 0xd40, 0xd40, "Neoverse V1"},
    {ARM, 0xd49, 0xd49, "Neoverse N2"},
    {ARM, 0xd4f, 0xd4f, "Neoverse V2"},
};

const char *sl_microarchitecture(const char *vendor, long family, long model) {
    for (size_t i = 0; i < G_N_ELEMENTS(designs); i++)
        if (g_strcmp0(vendor, designs[i].vendor) == 0 && family == designs[i].family &&
            model >= designs[i].first_model && model <= designs[i].last_model)
            return designs[i].name;
    return NULL;
}
