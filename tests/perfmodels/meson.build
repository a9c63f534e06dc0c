programs += {
  'model_dry': files('dry.c'),
  'model_fit': files('fit.c'),
  'model_prior': files('prior.c'),
  'model_stored': files('stored.c'),
}
