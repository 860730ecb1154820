#include "service/feature.h"

const Feature *const features[] = {&privacy_feature,  &delegates_feature,  &projects_feature,
                                   &insights_feature, &background_feature, NULL};
