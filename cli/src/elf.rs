//! Reads from objects, archives and linked files what the compiler and the runtime have left there.

use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use obcheck_abi::inventory::{
    DEFAULTS_SECTION, Inventory, NOTE_NAME, NOTE_TYPE, POLICY_SECTION, Unreadable,
};
use obcheck_abi::site::REPLACEABLE_SYMBOLS;
use object::elf::{self, FileHeader32, FileHeader64};
use object::read::archive::ArchiveFile;
use object::read::elf::{FileHeader, NoteIterator, ProgramHeader, SectionHeader, Sym};
use object::{Endianness, FileKind, ReadCache, ReadRef};

/// Only small parts of a file are read, so a larger part than this is a sign of damage.
const LARGEST_PART: u64 = 256 << 20;

#[derive(Default)]
pub struct Contents {
    /// One for each translation unit. Its name is that of its member of an archive, or empty.
    pub inventories: Vec<(String, Inventory)>,
    /// The objects that report, but were compiled before there were inventories.
    pub older_objects: Vec<String>,
    pub policy: Option<String>,
    /// The names and values of `OBCHECK_DEFAULT`, and the runtime's own entries.
    pub defaults: Vec<(String, String)>,
    pub build_id: Option<String>,
    pub machine: u16,
    /// The address, offset and size of each part that is loaded.
    loaded: Vec<[u64; 3]>,
}

impl Contents {
    pub fn of(path: &Path) -> Result<Self> {
        Self::read(open(path)?, path.parent().unwrap_or(path))
    }

    /// The members of a thin archive are looked for in `folder`.
    pub fn read(input: impl Read + Seek, folder: &Path) -> Result<Self> {
        let (cache, mut contents) = (ReadCache::new(input), Self::default());
        if !matches!(FileKind::parse(&cache), Ok(FileKind::Archive)) {
            contents.add(Bounded(&cache), "")?;
            return Ok(contents);
        }
        let archive = ArchiveFile::parse(Bounded(&cache)).context("the archive is damaged")?;
        let (length, mut end) = (cache.len().unwrap_or(0), object::archive::MAGIC.len() as u64);
        for member in archive.members() {
            let member = member.context("the archive is damaged")?;
            let (name, (offset, size)) =
                (String::from_utf8_lossy(member.name()), member.file_range());
            end = offset.saturating_add(size);
            ensure!(end <= length || member.is_thin(), "the archive is damaged or cut short");
            let added = match member.is_thin() {
                true => open(&folder.join(&*name))
                    .and_then(|it| contents.add(Bounded(&ReadCache::new(it)), &name)),
                false => contents.add(Bounded(cache.range(offset, size)), &name),
            };
            added.with_context(|| format!("member {name}"))?;
        }
        // Each member is padded to an even size.
        ensure!(
            end.saturating_add(1) >= length || archive.is_thin(),
            "the archive is damaged or cut short"
        );
        contents.loaded.clear();
        Ok(contents)
    }

    pub fn default_of(&self, name: &str) -> Option<&str> {
        self.defaults.iter().find(|(known, _)| known == name).map(|(_, value)| &**value)
    }

    /// Where the byte at an address lies in the file.
    pub fn offset_of(&self, address: u64) -> Option<u64> {
        self.loaded.iter().find_map(|&[start, offset, size]| {
            offset.checked_add(address.checked_sub(start).filter(|&distance| distance < size)?)
        })
    }

    fn add<'a>(&mut self, data: impl ReadRef<'a>, name: &str) -> Result<()> {
        match FileKind::parse(data) {
            Ok(FileKind::Elf32) => self.add_elf::<FileHeader32<Endianness>>(data, name),
            Ok(FileKind::Elf64) => self.add_elf::<FileHeader64<Endianness>>(data, name),
            _ if data.read_bytes_at(0, 4) == Ok(b"BC\xc0\xde") => {
                bail!("it is LLVM bitcode, as -flto makes; inspect the file that it is linked into")
            }
            _ => bail!("it is not an ELF object, archive, program or shared library"),
        }
    }

    fn add_elf<'a, Elf: FileHeader>(&mut self, data: impl ReadRef<'a>, name: &str) -> Result<()> {
        let added = self.add_parts::<Elf>(data, name);
        added.map_err(|error| match error.is::<object::Error>() {
            true => error.context("it is damaged or cut short"),
            false => error,
        })
    }

    fn add_parts<'a, Elf: FileHeader>(&mut self, data: impl ReadRef<'a>, name: &str) -> Result<()> {
        let header = Elf::parse(data)?;
        let order = header.endian()?;
        let kind = header.e_type(order);
        ensure!(kind != elf::ET_CORE, "it is a core file; inspect the program that left it");
        self.machine = header.e_machine(order);
        let (sections, known) = (header.sections(order, data)?, self.inventories.len());
        for section in sections.iter() {
            let string = || section.data(order, data).map(String::from_utf8_lossy);
            // The name of a template's section can be too long to read, and is none of ours then.
            let section_name = sections.section_name(order, section).unwrap_or_default();
            if section_name == POLICY_SECTION.as_bytes() {
                // The runtime's own is empty.
                let found = string()?.split('\0').find(|it| !it.is_empty()).map(String::from);
                self.policy = self.policy.take().or(found);
            } else if section_name == DEFAULTS_SECTION.as_bytes() {
                let text = string()?;
                let entries = text.split('\0').filter_map(|entry| entry.split_once('='));
                self.defaults.extend(entries.map(|(name, value)| (name.into(), value.into())));
            } else if kind == elf::ET_REL && section_name == b".text" {
                self.loaded
                    .extend(section.file_range(order).map(|(offset, size)| [0, offset, size]));
            }
            self.add_notes(section.notes(order, data)?, order, name)?;
        }
        for segment in header.program_headers(order, data)? {
            if segment.p_type(order) == elf::PT_LOAD {
                let (offset, size) = segment.file_range(order);
                self.loaded.push([segment.p_vaddr(order).into(), offset, size]);
            } else if sections.is_empty() {
                self.add_notes(segment.notes(order, data)?, order, name)?;
            }
        }
        if kind == elf::ET_REL && self.inventories.len() == known {
            let symbols = sections.symbols(order, data, elf::SHT_SYMTAB)?;
            let is_asked_for = |wanted: &str| {
                let mut undefined = symbols.iter().filter(|symbol| symbol.is_undefined(order));
                undefined.any(|it| symbols.symbol_name(order, it) == Ok(wanted.as_bytes()))
            };
            if REPLACEABLE_SYMBOLS.into_iter().all(is_asked_for) {
                self.older_objects.push(name.to_owned());
            }
        }
        Ok(())
    }

    fn add_notes<Elf: FileHeader>(
        &mut self,
        notes: Option<NoteIterator<Elf>>,
        order: Elf::Endian,
        name: &str,
    ) -> Result<()> {
        for note in notes.into_iter().flatten() {
            let note = note?;
            if (note.name(), note.n_type(order)) == (NOTE_NAME.as_bytes(), NOTE_TYPE) {
                match Inventory::decode(note.desc()) {
                    Ok(inventory) => self.inventories.push((name.to_owned(), inventory)),
                    Err(Unreadable::TooNew) => bail!("it was compiled by a newer obcheck"),
                    Err(Unreadable::Damaged) => bail!("its list of checks is damaged"),
                }
            } else if (note.name(), note.n_type(order)) == (elf::ELF_NOTE_GNU, elf::NT_GNU_BUILD_ID)
            {
                self.build_id =
                    Some(note.desc().iter().map(|byte| format!("{byte:02x}")).collect());
            }
        }
        Ok(())
    }
}

pub fn build_id_of(path: &Path) -> Option<String> {
    Contents::of(path).ok()?.build_id
}

/// Opening a named pipe would wait for a writer.
fn open(path: &Path) -> Result<File> {
    ensure!(fs::metadata(path)?.is_file(), "it is not a regular file");
    Ok(File::open(path)?)
}

/// Refuses to read a huge part, whatever the headers say.
#[derive(Clone, Copy)]
struct Bounded<R>(R);

impl<'a, R: ReadRef<'a>> ReadRef<'a> for Bounded<R> {
    fn len(self) -> Result<u64, ()> {
        self.0.len()
    }

    fn read_bytes_at(self, offset: u64, size: u64) -> Result<&'a [u8], ()> {
        if size > LARGEST_PART { Err(()) } else { self.0.read_bytes_at(offset, size) }
    }

    fn read_bytes_at_until(
        self,
        range: std::ops::Range<u64>,
        delimiter: u8,
    ) -> Result<&'a [u8], ()> {
        self.0.read_bytes_at_until(range, delimiter)
    }
}
