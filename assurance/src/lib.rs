//! Variational assurance cases.
