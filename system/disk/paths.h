/* Where the program's own files are, in a build folder or under any prefix. */
#ifndef SL_SYSTEM_DISK_PATHS_H
#define SL_SYSTEM_DISK_PATHS_H

char *sl_helper_path(const char *name); /* libexec/skiploop/NAME */
char *sl_data_path(const char *name);   /* share/skiploop/NAME */
char *sl_cache_path(const char *name);  /* $XDG_CACHE_HOME/skiploop/NAME; creates nothing */

#endif
