#include "service/feature.h"

const Feature delegates_feature = {0};
