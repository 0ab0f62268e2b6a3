// Checks that end a test with their line and the last error.

#pragma once

#include <stdio.h>
#include <stdlib.h>

#include "sward.h"

#define EXPECT(condition) \
    do { if (!(condition)) { fprintf(stderr, "line %d: %s\n", __LINE__, sward_last_error()); exit(1); } } while (0)
#define TRY(call) EXPECT((call) == SWARD_STATUS_OK)
