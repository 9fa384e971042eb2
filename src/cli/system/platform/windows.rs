//! Windows.

use super::{Kind, StreamId, Typed, hidden_beside};
use std::ffi::{OsStr, OsString};
use std::fs::{File, Metadata};
use std::io;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsHandle, AsRawHandle, FromRawHandle};
use std::path::{Component, Path, PathBuf, Prefix};
use std::ptr::null_mut;
use windows_sys::Win32::Foundation::*;
use windows_sys::Win32::Security::{Authorization::*, *};
use windows_sys::Win32::Storage::FileSystem::*;

pub const END_OF_INPUT: &str = "Ctrl-Z and Enter";
pub const SETTING_A_VARIABLE: &str = "set it with `$env:VAR = \"...\"` in PowerShell or `set \
                                      VAR=...` in cmd, and give only its name";
pub const SHELL: rsakit::internal::Shell = rsakit::internal::Shell::Windows;
pub const SHELL_EXPANDS_PATTERNS: bool = false;

/// The path with `\\?\` in front, which lifts the limit of 260 characters.
pub fn in_full(path: &Path) -> io::Result<PathBuf> {
    let full = std::path::absolute(path)?;
    let mut parts = full.components();
    let Some(Component::Prefix(prefix)) = parts.next() else { return Ok(full) };
    let start = match prefix.kind() {
        Prefix::Disk(_) => [r"\\?\".as_ref(), prefix.as_os_str()].join(OsStr::new("")),
        Prefix::UNC(server, share) => [r"\\?\UNC".as_ref(), server, share].join(OsStr::new(r"\")),
        _ => return Ok(full),
    };
    Ok(Path::new(&start).join(parts.as_path()))
}

/// Adjusts a generated file name so that Windows accepts it: it must not be a device's name, or end
/// in a dot or a space.
pub fn usable_name(name: OsString) -> OsString {
    let text = name.to_string_lossy().to_lowercase();
    let stem = text.split('.').next().unwrap_or_default().trim_end();
    let is_port = ["com", "lpt"].contains(&stem.strip_suffix(char::is_numeric).unwrap_or_default());
    let is_device = is_port || ["con", "prn", "aux", "nul", "conin$", "conout$"].contains(&stem);
    let mark = |is_needed| OsStr::new(if is_needed { "_" } else { "" });
    [mark(is_device), &name, mark(text.ends_with(['.', ' ']))].join(OsStr::new(""))
}

/// The identity of a regular file, whatever link or spelling leads to it.
#[derive(PartialEq, Eq, Hash)]
pub struct FileId(u64, u64);

impl FileId {
    pub fn of_file(file: &File) -> Option<Self> {
        let information = winapi_util::file::information(file).ok()?;
        (kind(file) == Kind::Regular)
            .then(|| Self(information.volume_serial_number(), information.file_index()))
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        Self::of_file(&looked_at(path)?)
    }
}

/// A handle with no rights, which no other program's use of the file can deny.
fn looked_at(path: &Path) -> Option<File> {
    (!is_device(path)).then(|| File::options().access_mode(0).open(path).ok())?
}

/// This bypasses the standard library's buffer, which would copy every byte once more.
pub fn stdin() -> io::Result<File> {
    io::stdin().as_handle().try_clone_to_owned().map(File::from)
}

pub fn stdout() -> io::Result<File> {
    io::stdout().as_handle().try_clone_to_owned().map(File::from)
}

/// By its metadata alone, a pipe would pass for a file.
pub fn kind(file: &File) -> Kind {
    match winapi_util::file::typ(file) {
        Ok(file_type) if file_type.is_pipe() => Kind::Pipe,
        Ok(file_type) if !file_type.is_disk() => Kind::Other,
        _ if file.metadata().is_ok_and(|metadata| metadata.is_dir()) => Kind::Folder,
        _ => Kind::Regular,
    }
}

/// Whether `path` is written through, and not replaced, as `NUL` and `\\.\pipe\name` are.
pub fn is_device(path: &Path) -> bool {
    let full = std::path::absolute(path).unwrap_or_default();
    let Some(Component::Prefix(prefix)) = full.components().next() else { return false };
    // `\\.\C:\` is one more spelling of a drive.
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
}

/// Whether the error means that another program has the file open.
pub fn is_open_elsewhere(cause: &io::Error) -> bool {
    let codes = [ERROR_SHARING_VIOLATION, ERROR_LOCK_VIOLATION, ERROR_USER_MAPPED_FILE];
    cause.raw_os_error().is_some_and(|code| codes.contains(&code.cast_unsigned()))
}

pub fn is_unsupported(cause: &io::Error) -> bool {
    let codes = [ERROR_NOT_SUPPORTED, ERROR_INVALID_FUNCTION];
    cause.raw_os_error().is_some_and(|code| codes.contains(&code.cast_unsigned()))
}

/// Each opening of a named pipe is a connection of its own.
pub fn pipe_id(_: &Metadata) -> Option<StreamId> {
    None
}

pub fn is_out_of_descriptors(cause: &io::Error) -> bool {
    cause.raw_os_error() == Some(ERROR_TOO_MANY_OPEN_FILES.cast_signed())
}

/// A process may have millions of handles.
pub fn spare_descriptors(wanted: usize) -> usize {
    wanted
}

/// Keeps other runs from replacing `path` while the result is open. None means "try again".
///
/// A file that is open cannot be replaced, so the lock is a file beside it, which is deleted when
/// its handle closes.
pub fn try_lock_for_replacing(path: &Path) -> io::Result<Option<File>> {
    let mut options = File::options();
    options.write(true).create_new(true).share_mode(0).custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
    let name = in_full(&path.with_added_extension("rsakit-lock"))?;
    // A power cut may have left one behind. One that is in use cannot be removed.
    let _ = std::fs::remove_file(&name);
    // Access is denied to a file that is about to be deleted.
    let busy_kinds = [io::ErrorKind::AlreadyExists, io::ErrorKind::PermissionDenied];
    match options.open(name) {
        Err(cause) if is_open_elsewhere(&cause) || busy_kinds.contains(&cause.kind()) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Fails with `UnexpectedEof` after Ctrl-D on an empty line. Tabs are ignored.
pub fn read_passphrase(prompt: &str) -> io::Result<Typed> {
    let text = zeroize::Zeroizing::new(rpassword::prompt_password(prompt)?);
    Ok(Typed { text, has_ignored_keys: false })
}

pub fn link_count(path: &Path) -> u64 {
    let information = looked_at(path).and_then(|file| winapi_util::file::information(&file).ok());
    information.map_or(1, |information| information.number_of_links())
}

/// The name of an open file is not looked up.
pub fn path_of(_: &File) -> Option<PathBuf> {
    None
}

/// A key that is rewritten belongs to the user who rewrote it.
pub fn copy_owner(_: &Path, _: &File) -> io::Result<()> {
    Ok(())
}

/// A key that is rewritten is for its owner alone, whatever the old file allowed.
pub fn copy_access(_: &Path, _: &File) -> io::Result<()> {
    Ok(())
}

/// Access lists are not compared, so every input counts as private.
pub fn is_readable_by_all(_: &File) -> bool {
    false
}

/// Access lists are not read back, so a file that was created as private counts as such.
pub fn is_private(_: &File) -> bool {
    true
}

/// The handle that a shell opens for `>` lacks the right to change the file's access list.
pub fn make_private(_: &File) -> io::Result<()> {
    Ok(())
}

/// A protected list, which takes nothing from the folder: all rights for the owner, and none for others.
struct OwnerAlone(PSECURITY_DESCRIPTOR);

#[expect(unsafe_code, reason = "the standard library has no access lists")]
impl OwnerAlone {
    fn new() -> io::Result<Self> {
        let (user, mut descriptor) = (this_user()?, null_mut());
        let text = wide(format!("O:{user}D:P(A;;FA;;;{user})").as_ref());
        // SAFETY: `text` ends in a zero, and the size, which is optional, is not asked for.
        checked(unsafe {
            ConvertStringSecurityDescriptorToSecurityDescriptorW(
                text.as_ptr(),
                SDDL_REVISION_1,
                &mut descriptor,
                null_mut(),
            )
        })?;
        Ok(Self(descriptor))
    }
}

#[expect(unsafe_code, reason = "the system allocated it")]
impl Drop for OwnerAlone {
    fn drop(&mut self) {
        // SAFETY: it came from `LocalAlloc`, and this is its only owner.
        unsafe { LocalFree(self.0) };
    }
}

/// The user's security identifier, such as S-1-5-21-…-1001.
#[expect(unsafe_code, reason = "the standard library has no tokens")]
fn this_user() -> io::Result<String> {
    /// `GetCurrentProcessToken()`, which the headers define as this constant.
    const OWN_TOKEN: HANDLE = std::ptr::without_provenance_mut(-4isize as usize);
    // Room for a TOKEN_USER and the longest identifier, aligned for both.
    let (mut buffer, mut used, mut text) = ([0usize; 32], 0, null_mut());
    let (size, user) = (size_of_val(&buffer) as u32, buffer.as_mut_ptr().cast::<TOKEN_USER>());
    // SAFETY: the first call writes at most `size` bytes, which begin with a TOKEN_USER that points
    // into them. The second returns a string from `LocalAlloc` that ends in a zero.
    unsafe {
        checked(GetTokenInformation(OWN_TOKEN, TokenUser, user.cast(), size, &mut used))?;
        checked(ConvertSidToStringSidW((*user).User.Sid, &mut text))?;
        let units: Vec<_> = (0..).map(|i| *text.add(i)).take_while(|&unit| unit != 0).collect();
        LocalFree(text.cast());
        Ok(String::from_utf16_lossy(&units))
    }
}

/// A private file has its access list from the moment that it exists. Others take their folder's.
#[expect(unsafe_code, reason = "the standard library cannot create a file with an access list")]
pub fn create_new(path: &Path, is_private: bool) -> io::Result<File> {
    let (name, list) =
        (wide(in_full(path)?.as_ref()), is_private.then(OwnerAlone::new).transpose()?);
    let attributes = attributes_with(list.as_ref());
    let (rights, sharing) =
        (GENERIC_WRITE | FILE_READ_ATTRIBUTES | DELETE, FILE_SHARE_READ | FILE_SHARE_DELETE);
    // SAFETY: `name` ends in a zero, and it, `attributes` and `list` outlive the call.
    match unsafe {
        CreateFileW(
            name.as_ptr(),
            rights,
            sharing,
            &attributes,
            CREATE_NEW,
            FILE_ATTRIBUTE_NORMAL,
            null_mut(),
        )
    } {
        INVALID_HANDLE_VALUE => Err(io::Error::last_os_error()),
        // SAFETY: the handle was opened just now, so nothing else owns it.
        handle => Ok(unsafe { File::from_raw_handle(handle) }),
    }
}

/// As [`create_new`], for a folder.
#[expect(unsafe_code, reason = "the standard library cannot create a folder with an access list")]
pub fn create_folder(path: &Path, is_private: bool) -> io::Result<()> {
    let (name, list) =
        (wide(in_full(path)?.as_ref()), is_private.then(OwnerAlone::new).transpose()?);
    let attributes = attributes_with(list.as_ref());
    // SAFETY: `name` ends in a zero, and it, `attributes` and `list` outlive the call.
    checked(unsafe { CreateDirectoryW(name.as_ptr(), &attributes) })
}

/// The result points into `list`.
fn attributes_with(list: Option<&OwnerAlone>) -> SECURITY_ATTRIBUTES {
    SECURITY_ATTRIBUTES {
        nLength: size_of::<SECURITY_ATTRIBUTES>() as u32,
        lpSecurityDescriptor: list.map_or(null_mut(), |list| list.0),
        bInheritHandle: FALSE,
    }
}

/// Opens a file to read, and fails on a link. The flag that opens a link itself is not used, since
/// it would also bypass the drivers that provide compressed files and those of cloud storage.
pub fn open_without_following(path: &Path) -> io::Result<File> {
    if path.is_symlink() {
        return Err(io::Error::other("it is a link"));
    }
    File::open(path)
}

/// A file that the system deletes when its last handle closes, however the process ends.
pub fn create_auto_deleted(path: &Path, is_private: bool) -> Option<File> {
    let (file, mut name) =
        hidden_beside(path, |name| create_new(name, is_private)).ok()?.into_parts();
    set_delete_on_close(&file, true).ok()?;
    name.disable_cleanup(true);
    Some(file)
}

/// Unless `replaces` is set, this fails if the name is taken.
pub fn give_name(file: &File, path: &Path, replaces: bool) -> io::Result<()> {
    // A file that is due to be deleted cannot be renamed.
    set_delete_on_close(file, false)?;
    rename(file, path, replaces).map_err(|cause| {
        let _ = set_delete_on_close(file, true);
        // Windows reports "access denied" both for a file in use and for missing rights. Opening
        // the file for exclusive access tells the two apart.
        let alone = File::options().read(true).share_mode(0).open(path);
        alone.err().filter(|error| replaces && is_open_elsewhere(error)).unwrap_or(cause)
    })
}

fn set_delete_on_close(file: &File, should_delete: bool) -> io::Result<()> {
    // FILE_DISPOSITION_INFO is one byte.
    set_information(file, FileDispositionInfo, &[should_delete.into()], 1)
}

fn rename(file: &File, path: &Path, replaces: bool) -> io::Result<()> {
    use std::mem::offset_of;
    let name: Vec<_> =
        wide(in_full(path)?.as_ref()).into_iter().flat_map(u16::to_ne_bytes).collect();
    let mut record = vec![0; offset_of!(FILE_RENAME_INFO, FileName)];
    record[offset_of!(FILE_RENAME_INFO, Anonymous)] = replaces.into();
    let length = (name.len() as u32 - 2).to_ne_bytes();
    record[offset_of!(FILE_RENAME_INFO, FileNameLength)..][..4].copy_from_slice(&length);
    record.extend(name);
    record.resize(record.len().next_multiple_of(8), 0);
    let aligned: Vec<_> =
        record.as_chunks().0.iter().map(|bytes| u64::from_ne_bytes(*bytes)).collect();
    set_information(file, FileRenameInfo, &aligned, record.len())
}

/// Needs a record of that class in the first `size` bytes.
#[expect(unsafe_code, reason = "the standard library cannot rename or delete by handle")]
fn set_information(
    file: &File,
    class: FILE_INFO_BY_HANDLE_CLASS,
    record: &[u64],
    size: usize,
) -> io::Result<()> {
    let size = size.min(size_of_val(record)) as u32;
    // SAFETY: the handle is open, and the call only reads `size` bytes, which `record` has.
    checked(unsafe {
        SetFileInformationByHandle(file.as_raw_handle(), class, record.as_ptr().cast(), size)
    })
}

pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|cause| if is_unsupported(&cause) { Ok(()) } else { Err(cause) })
}

/// Windows has no names for descriptors.
pub fn descriptor_named(_: &Path) -> Option<i32> {
    None
}

pub fn inherited(_: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Windows reports nothing at close.
pub fn close(_: File) -> io::Result<()> {
    Ok(())
}

fn wide(text: &OsStr) -> Vec<u16> {
    text.encode_wide().chain([0]).collect()
}

fn checked(outcome: windows_sys::core::BOOL) -> io::Result<()> {
    if outcome == FALSE { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// Wine turns access lists into Unix modes, so what we ask for is tested here, and the mode by `.ci/crossing`.
#[test]
#[expect(unsafe_code, reason = "the descriptor is read back by the system")]
fn the_access_list_names_the_user_alone_and_inherits_nothing() {
    let (list, mut text, mut length) = (OwnerAlone::new().unwrap(), null_mut(), 0);
    let parts = OWNER_SECURITY_INFORMATION | DACL_SECURITY_INFORMATION;
    // SAFETY: the descriptor is valid, and the string that comes back has `length` units.
    let units = unsafe {
        checked(ConvertSecurityDescriptorToStringSecurityDescriptorW(
            list.0,
            SDDL_REVISION_1,
            parts,
            &mut text,
            &mut length,
        ))
        .unwrap();
        std::slice::from_raw_parts(text, length as usize)
    };
    let text = String::from_utf16_lossy(units);
    let (owner, rights) =
        text.trim_end_matches('\0').strip_prefix("O:").unwrap().split_once("D:").unwrap();
    assert_eq!(rights, format!("P(A;;FA;;;{owner})"));
    assert!(this_user().unwrap().starts_with("S-1-5-"));
}

#[test]
fn names_that_windows_reserves_are_marked() {
    let cases = [
        ("CON", "_CON"),
        ("aux.tar.gz", "_aux.tar.gz"),
        ("lpt¹", "_lpt¹"),
        ("notes.", "notes._"),
        ("com10", "com10"),
        ("console", "console"),
    ];
    cases.into_iter().for_each(|(name, usable)| assert_eq!(usable_name(name.into()), usable));
}

#[test]
fn paths_are_given_in_their_long_form() {
    let cases = [
        ("C:/a/../b", r"\\?\C:\b"),
        (r"\\server\share\a", r"\\?\UNC\server\share\a"),
        (r"\\?\C:\a", r"\\?\C:\a"),
    ];
    cases
        .into_iter()
        .for_each(|(path, full)| assert_eq!(in_full(path.as_ref()).unwrap().as_os_str(), full));
    assert!(
        is_device("nul".as_ref())
            && is_device(r"\\.\pipe\a".as_ref())
            && !is_device(r"\\.\C:\a".as_ref())
    );
}
