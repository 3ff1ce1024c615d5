//! Every flavor's templates: a sound error, or the same replacement for a string as for its bytes.

#![no_main]

use polyrex::{ErrorKind, Flavor};
use polyrex_fuzz::{Case, check_error};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let case = Case::new(Flavor::ALL, data);
    let Some(regex) = case.compile() else { return };
    let template = &*case.template;
    if let Err(error) = regex.template(template) {
        // XPath refuses some patterns only when it is asked to replace with them.
        let source = if error.kind() == ErrorKind::Syntax { regex.as_str() } else { template };
        return check_error(&error, source);
    }
    let of_bytes = regex.replace_all(case.text, template);
    if let (Ok(text), Ok(of_bytes)) = (str::from_utf8(case.text), of_bytes)
        && let Ok(of_string) = regex.replace_all(text, template)
    {
        assert_eq!(of_string.as_bytes(), &*of_bytes);
    }
});
