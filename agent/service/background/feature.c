#include "service/feature.h"

const Feature background_feature = {0};
