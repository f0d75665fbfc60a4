"""The ElasticityInspector."""
