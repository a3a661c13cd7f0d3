//! A link as a QR code.

use qrcodegen::{QrCode, QrCodeEcc};
use yew::prelude::*;

/// The blank border that scanners need, in modules.
const QUIET: i32 = 4;

/// `None` for text too long for any QR code. It is black on white in both themes, as scanners expect.
pub(super) fn view(text: &str) -> Option<Html> {
    let code = QrCode::encode_binary(text.as_bytes(), QrCodeEcc::Low).ok()?;
    let mut path = String::new();
    for y in 0..code.size() {
        for x in (0..code.size()).filter(|&x| code.get_module(x, y)) {
            path += &format!("M{} {}h1v1h-1z", x + QUIET, y + QUIET);
        }
    }
    Some(html! {
        <svg class="qr" role="img" aria-label="QR code of the link" shape-rendering="crispEdges"
            viewBox={format!("0 0 {0} {0}", code.size() + 2 * QUIET)}>
            <rect width="100%" height="100%" fill="#fff" />
            <path d={path} fill="#000" />
        </svg>
    })
}
