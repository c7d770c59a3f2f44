/* Names a CPU's design from the numbers that it reports. */
#ifndef SL_COUNTERS_MACHINE_MICROARCHITECTURE_H
#define SL_COUNTERS_MACHINE_MICROARCHITECTURE_H

/* "Zen 3", or NULL if it is not known. The arguments are as /proc/cpuinfo has them: on Arm, the
 * implementer and the part are the vendor and the model. */
const char *sl_microarchitecture(const char *vendor, long family, long model);

#endif
