//! The two forms of a sequence: without tables, and with them.

use crate::long::Long;
use crate::short::Short;

#[derive(Clone)]
pub(crate) enum Form {
    Short(Short),
    Long(Box<Long>),
}

/// Evaluates an expression that both forms have the methods for.
macro_rules! in_either_form {
    ($form:expr, $name:ident => $body:expr) => {
        match $form {
            $crate::form::Form::Short($name) => $body,
            $crate::form::Form::Long($name) => $body,
        }
    };
}
pub(crate) use in_either_form;
