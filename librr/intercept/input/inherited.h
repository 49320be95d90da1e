/* The descriptors that an image starts with: from the launcher, or from the image before it. */
#ifndef LIBRR_INTERCEPT_INPUT_INHERITED_H
#define LIBRR_INTERCEPT_INPUT_INHERITED_H

void inherited_install(void);

/* Before exec: leaves in the channel what the next image needs to know. */
void inherited_pass_on(void);

/* Makes the descriptor an open one that reads nothing and takes anything. */
void inherited_stand_in(int descriptor);

#endif
