//! What a run with `--output-dir` reads, and where each output goes.

use super::is_folder;
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::folders::{InputFolders, resolved};
use crate::system::platform::{self, FileId};
use rsakit::folder::{self, EntryKind};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// There may be very many entries, so each holds only its input's path.
pub struct Entry {
    pub input: Box<Path>,
    pub kind: Kind,
    /// The size of a file.
    pub length: u64,
    /// The index in [`Plan::trees`] of the tree that it is part of, unless it is a [`Kind::Argument`].
    tree: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A file that the user named. It may be a link or a pipe.
    Argument,
    /// A regular file in a tree.
    File,
    /// A folder of a tree, or its root. It comes before everything in it.
    Folder,
}

/// A folder that the user named.
struct Tree {
    root: PathBuf,
    /// The name of its copy in the output folder.
    name: OsString,
}

pub struct Plan {
    pub entries: Vec<Entry>,
    /// The links, special files and whatever could not be read.
    pub left_out: Vec<Failure>,
    trees: Vec<Tree>,
    rename: fn(&Path) -> OsString,
}

impl Plan {
    /// Walks the folders, and reserves every input. It writes nothing, and fails if the outputs
    /// would get in the way of each other or of an input folder.
    pub fn new(
        context: &Context,
        arguments: &[PathBuf],
        output_folder: &Path,
        rename: fn(&Path) -> OsString,
    ) -> Outcome<Self> {
        let mut plan =
            Self { entries: Vec::new(), left_out: Vec::new(), trees: Vec::new(), rename };
        let mut seen = HashSet::new();
        for argument in arguments {
            if !seen.insert(platform::spelled_out(argument)) {
                continue;
            }
            if is_folder(argument) {
                plan.add_tree(context, argument);
            } else {
                context.reserve(argument)?;
                let length = argument.metadata().map_or(0, |metadata| metadata.len());
                let input = argument.as_path().into();
                plan.entries.push(Entry { input, kind: Kind::Argument, length, tree: 0 });
            }
        }
        plan.require_outputs_outside_trees(output_folder)?;
        plan.leave_out_clashes(output_folder)?;
        Ok(plan)
    }

    fn add_tree(&mut self, context: &Context, root: &Path) {
        let tree = self.trees.len() as u32;
        // `.` and `..` stand for a folder that has a name of its own.
        let named = if root.file_name().is_some() { root.into() } else { resolved(root) };
        let name = platform::usable_name(named.file_name().unwrap_or_default().into());
        self.trees.push(Tree { root: root.into(), name });
        self.entries.push(Entry { input: root.into(), kind: Kind::Folder, length: 0, tree });
        for found in folder::walk(root).with_sizes() {
            let input = root.join(found.path);
            let (kind, length) = match found.kind {
                EntryKind::File { size } => (Kind::File, size.unwrap_or(0)),
                EntryKind::Folder => (Kind::Folder, 0),
                other => {
                    self.left_out.push(why_left_out(&input, &other));
                    continue;
                }
            };
            context.inputs.borrow_mut().extend(FileId::of_path(&input));
            self.entries.push(Entry { input: input.as_path().into(), kind, length, tree });
        }
    }

    /// The path of an entry's output, relative to the output folder.
    pub fn output_of(&self, entry: &Entry) -> PathBuf {
        let renamed = |name: &Path| platform::usable_name((self.rename)(name));
        if entry.kind == Kind::Argument {
            return renamed(&entry.input).into();
        }
        let Tree { root, name } = &self.trees[entry.tree as usize];
        let mut parts = entry.input.iter().skip(root.iter().count()).peekable();
        let mut output = PathBuf::from(name);
        while let Some(part) = parts.next() {
            let is_file_name = entry.kind == Kind::File && parts.peek().is_none();
            output.push(match is_file_name {
                true => renamed(part.as_ref()),
                false => platform::usable_name(part.into()),
            });
        }
        output
    }

    /// Otherwise the next run would take the outputs for inputs, and plaintext could end up in a
    /// folder that is meant to be shared.
    fn require_outputs_outside_trees(&self, output_folder: &Path) -> Outcome {
        let roots = InputFolders::new(self.trees.iter().map(|tree| &*tree.root));
        let require_outside = |output: &Path, real_path: &Path| {
            let Some(root) = roots.holding(real_path) else { return Ok(()) };
            let (output, root) = (output.display(), root.display());
            Err(Failure::new(
                format!("{output}: the outputs would be inside the input folder {root}"),
                format!("give `--output-dir` a new folder outside {root}"),
            ))
        };
        let real_folder = resolved(output_folder);
        require_outside(output_folder, &real_folder)?;
        // No link below the output folder is followed, so these paths are real too.
        for entry in self.entries.iter().filter(|entry| entry.kind == Kind::Folder) {
            let output = self.output_of(entry);
            require_outside(&output_folder.join(&output), &real_folder.join(&output))?;
        }
        Ok(())
    }

    /// Two arguments with one output are a mistake in the command. Within a tree, only the files
    /// that clash are left out, so that the rest of a backup can still be restored.
    fn leave_out_clashes(&mut self, output_folder: &Path) -> Outcome {
        let mut sources = HashMap::with_capacity(self.entries.len());
        let mut clashing_files = BTreeMap::new();
        for entry in &self.entries {
            let Some(other) = sources.insert(self.output_key(entry), entry) else { continue };
            let message = format!(
                "{} and {} would both be written to {}",
                other.input.display(),
                entry.input.display(),
                output_folder.join(self.output_of(entry)).display()
            );
            let files = [other, entry].into_iter().filter(|entry| entry.kind == Kind::File);
            if files.clone().count() == 0 {
                let hint = "rename one of them, or give each its own `--output-dir`";
                return Err(Failure::new(message, hint));
            }
            for file in files {
                let message = format!("left out, because {message}");
                let failure = Failure::new(message, "rename one of them");
                clashing_files.insert(file.input.clone(), failure.about(file.input.display()));
            }
        }
        self.entries.retain(|entry| !clashing_files.contains_key(&entry.input));
        self.left_out.extend(clashing_files.into_values());
        Ok(())
    }

    /// Equal for two outputs that this system takes for the same file.
    fn output_key(&self, entry: &Entry) -> Box<Path> {
        platform::case_folded(self.output_of(entry)).as_path().into()
    }

    /// The files that the copies of the trees already hold, and that this run will not write. A
    /// folder that cannot be read counts too, since it may hold some.
    pub fn older_files(&self, output_folder: &Path) -> Vec<PathBuf> {
        let mut outputs = None;
        let mut older_files = Vec::new();
        for Tree { name, .. } in &self.trees {
            let found = folder::walk(output_folder.join(name));
            for file in found {
                let may_hold_data = match &file.kind {
                    EntryKind::File { .. } => true,
                    // The copy's root has an empty path, and need not exist yet.
                    EntryKind::Unreadable(_) => !file.path.as_os_str().is_empty(),
                    _ => false,
                };
                if !may_hold_data {
                    continue;
                }
                let outputs: &HashSet<_> = outputs.get_or_insert_with(|| {
                    self.entries.iter().map(|entry| self.output_key(entry)).collect()
                });
                let output = Path::new(name).join(file.path);
                if !outputs.contains(platform::case_folded(output.clone()).as_path()) {
                    older_files.push(output_folder.join(output));
                }
            }
        }
        older_files
    }
}

fn why_left_out(path: &Path, kind: &EntryKind) -> Failure {
    let failure = match kind {
        EntryKind::Unreadable(cause) => return Failure::reading(path.display(), cause),
        EntryKind::Link => Failure::new(
            "left out, because it is a link",
            "move it out of the folder, or put a copy of what it leads to in its place",
        ),
        _ => Failure::new(
            "left out, because it is a pipe, a socket or a device",
            "move it out of the folder",
        ),
    };
    failure.about(path.display())
}
