//! The product depends on no crate of vectors, so a crate outside the checkout tries it with those.

mod user_crate;

use user_crate::{UserCrate, expect};

#[test]
fn glam_nalgebra_and_serde_work_from_another_crate() {
    let user = UserCrate::new("vectors", include_str!("with_vectors/program.rs"));
    user.depend_on(
        &["serde"],
        r#"glam = "0.30"
nalgebra = { version = "0.33", default-features = false, features = ["std"] }
serde_json = "1"
"#,
    );
    let (stdout, _) = expect(true, &mut user.cargo("run"));
    assert_eq!(stdout, "[\"Unbounded\",{\"All\":[2]}]\n");
}
