/* Files that are installed with the tools. */
#ifndef LIBRR_SUPPORT_INSTALLATION_H
#define LIBRR_SUPPORT_INSTALLATION_H

#include "support/error.h"

/* The real path of `name` in the library folder, which the caller frees. The folder is found from
 * the running tool, so an installed tree can be moved. */
char *installation_file(const char *name, struct error *error);

/* For an executable that is not among the tools, such as a test. */
void installation_set_library_folder(const char *folder);

#endif
