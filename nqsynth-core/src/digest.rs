//! Hashes for names, checksums and fingerprints.

use nqsynth_runtime::collect::Collect;

/// SHA-256, in hexadecimal.
pub fn digest(text: &str) -> String {
    hmac_sha256::Hash::hash(text.as_bytes()).iter().map(|byte| format!("{byte:02x}")).collected()
}
