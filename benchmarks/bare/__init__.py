"""The yardstick of benchmarks.answer: a signed-in view, behind the middleware of `startproject`."""
