"""The learner. `search.search` is the way in; docs/architecture.md says how the stages fit together."""
