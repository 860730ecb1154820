#include "service/feature.h"

const Feature privacy_feature = {0};
