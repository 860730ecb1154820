#include "service/feature.h"

const Feature insights_feature = {0};
