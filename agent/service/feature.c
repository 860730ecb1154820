#include "service/feature.h"

const Feature *const features[] = {&delegates_feature, &privacy_feature,    &projects_feature,
                                   &insights_feature,  &background_feature, NULL};
