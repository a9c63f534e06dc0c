/* Facts about this installation that a report of a bug needs, beyond those of spica info. */
#ifndef SPICA_CLI_INSTALLATION_H
#define SPICA_CLI_INSTALLATION_H

/* Calls `show` with the name and the text of each fact. The drivers of devices are among the
 * libraries only once the devices have been counted. */
void show_installation(void (*show)(const char *name, const char *text));

#endif
