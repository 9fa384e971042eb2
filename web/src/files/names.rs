//! Names for what the page makes, so that nothing new takes the place of something unsaved.

use crate::reply::Reply;
use crate::request::Request;
use rsakit::internal::message::{OutputKind, output_name};

/// The name under which to save what is made from the file called `input`. It is never the same name.
pub fn name_of(kind: OutputKind, input: &str) -> String {
    let name = output_name(input.as_ref(), kind).display().to_string();
    if name == input { format!("{name}.opened") } else { name }
}

/// `stem` and `ending`, with a number between them if the name is in use. The request's value `taken`
/// has the names in use, one on each line.
pub fn unused_name(stem: &str, ending: &str, request: &Request, reply: &mut Reply) -> String {
    // Most disks do not tell capitals from small letters.
    let taken = request.raw("taken").unwrap_or_default().to_lowercase();
    let is_free = |name: &String| !taken.lines().any(|other| other == name.to_lowercase());
    let wanted = format!("{stem}{ending}");
    let numbered = (2..).map(|number| format!("{stem}-{number}{ending}"));
    let name = [wanted.clone()].into_iter().chain(numbered).find(is_free).unwrap_or_default();
    if name != wanted {
        reply.note(format!("an earlier one is called {wanted}, so this one is {name}"));
    }
    name
}
