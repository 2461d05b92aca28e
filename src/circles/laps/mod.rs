//! Records that go round their circle more than once.
