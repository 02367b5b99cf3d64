/* Copies what a tree holds besides the files that a tool converts. */
#ifndef CLI_OTHERS_H
#define CLI_OTHERS_H

#include "cli/job.h"

/* Copies the input, which must be a file, to the output's folder under its own name. With
 * --skip-existing, an equal copy is skipped. A tool may call this for a file that it turns down. */
bool copy_file(job *current);

/* For a link that leads to no file. */
bool copy_link(job *current);

/* Makes the folder, in case it is empty, and gives it its time. Call it once the folder is full. */
bool copy_folder(const plan_folder *folder, report *log);

#endif
