//! Files from the web. Nothing here runs before the user has agreed to contact the host.

use gloo::utils::{document, window};
use js_sys::{Array, Reflect, Uint8Array};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    AbortSignal, File, ReadableStreamDefaultReader, ReferrerPolicy, RequestCredentials, RequestInit,
    RequestRedirect, Response, ResponseType, Url,
};

use crate::case::{Problem, limits, listed};

/// At the commit whose columns the reader was written for.
const AUTHORS_FOLDER: &str =
    "https://raw.githubusercontent.com/LFPower/IEEE-118Bus-System/0ae02e580ab56b76234ff586884d392a1149ac5c/";

/// The authors' four files; a site can name another folder in `<meta name="authors-data">`.
pub(super) fn authors_addresses() -> Vec<Url> {
    let meta = document().query_selector("meta[name=authors-data]").ok().flatten();
    let folder = meta.and_then(|meta| meta.get_attribute("content")).unwrap_or_else(|| AUTHORS_FOLDER.into());
    ["bus", "branch", "gen", "AGCdata"]
        .iter()
        .filter_map(|kind| address(&format!("{folder}IEEE118.{kind}")))
        .collect()
}

/// `typed` as an address that may be fetched. A GitHub file's page stands for the file.
pub(super) fn address(typed: &str) -> Option<Url> {
    let url =
        Url::new(&if typed.contains("://") { typed.into() } else { format!("https://{typed}") }).ok()?;
    let path = url.pathname();
    if let ("github.com", ["", owner, repository, "blob" | "raw", rest]) =
        (url.hostname().as_str(), &path.splitn(5, '/').collect::<Vec<_>>()[..])
    {
        return Url::new(&format!("https://raw.githubusercontent.com/{owner}/{repository}/{rest}")).ok();
    }
    let is_local = matches!(url.hostname().as_str(), "localhost" | "127.0.0.1");
    let is_own = window().location().origin().is_ok_and(|origin| origin == url.origin());
    let is_safe = url.protocol() == "https:" || (url.protocol() == "http:" && (is_local || is_own));
    (is_safe && url.username().is_empty() && url.password().is_empty()).then_some(url)
}

pub(super) fn hosts(addresses: &[Url]) -> String {
    let mut hosts: Vec<String> = Vec::new();
    for host in addresses.iter().map(Url::host) {
        if !hosts.contains(&host) {
            hosts.push(host);
        }
    }
    listed(&hosts)
}

pub(super) async fn files(addresses: &[Url], abort: &AbortSignal) -> Result<Vec<File>, Problem> {
    let (mut files, mut total) = (Vec::new(), 0);
    for url in addresses {
        files.push(file(url, abort, &mut total).await?);
    }
    Ok(files)
}

async fn file(url: &Url, abort: &AbortSignal, total: &mut u64) -> Result<File, Problem> {
    let problem = |cause: &str| Problem::in_file(url.href(), cause);
    let unreachable = |_| {
        problem(
            "could not be fetched: the host is out of reach, or does not let other sites read its files; \
             download the file and drop it here instead",
        )
    };
    let request = RequestInit::new();
    request.set_signal(Some(abort));
    request.set_credentials(RequestCredentials::Omit);
    request.set_referrer_policy(ReferrerPolicy::NoReferrer);
    // A redirect could lead to a host that the user has not agreed to.
    request.set_redirect(RequestRedirect::Manual);
    let response = JsFuture::from(window().fetch_with_str_and_init(&url.href(), &request)).await;
    let response: Response = response.map_err(unreachable)?.unchecked_into();
    if response.type_() == ResponseType::Opaqueredirect {
        return Err(problem("redirects to another address, which is not followed; give the final address"));
    }
    let Some(body) = response.body().filter(|_| response.ok()) else {
        return Err(problem(&format!("the host answered with status {} and no file", response.status())));
    };
    let (reader, chunks) = (body.get_reader().unchecked_into::<ReadableStreamDefaultReader>(), Array::new());
    loop {
        let read = JsFuture::from(reader.read()).await.map_err(unreachable)?;
        let Ok(chunk) = Reflect::get(&read, &"value".into()).unwrap_or_default().dyn_into::<Uint8Array>()
        else {
            break;
        };
        *total += u64::from(chunk.length());
        if let Some(message) = limits::too_many_bytes(*total) {
            return Err(problem(&format!("the download {message}")));
        }
        chunks.push(&chunk);
    }
    let path = url.pathname();
    let name = path.rsplit('/').find(|part| !part.is_empty()).unwrap_or("download");
    let name = js_sys::decode_uri_component(name).map_or_else(|_| name.to_owned(), String::from);
    File::new_with_u8_array_sequence(&chunks, &name).map_err(unreachable)
}
