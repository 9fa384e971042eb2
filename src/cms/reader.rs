//! Reading a CMS structure as a stream: the fields before the content, the content, and those after it.
//!
//! `der` needs a whole value in memory. So this follows the headers of the layers around the content
//! (X.690, 8.1), and hands every other field to `der` as it was encoded.

use super::container::{MAX_STRUCTURE_SIZE, too_large};
use super::held::Memory;
use super::structure::{CONSTRUCTED, END_MARK, INDEFINITE, SIGNED_DATA, damaged};
use crate::key_encoding::asn1::is_filler;
use crate::stream::fill;
use crate::{Error, Result};
use der::Decode;
use der::asn1::ObjectIdentifier as Oid;
use std::io::{self, Read, Write};

const OCTET_STRING: u8 = 0x04;
const SEQUENCE: u8 = 0x30;
/// The tag `[0]` of a primitive value.
const FIRST_TAGGED: u8 = 0x80;

/// The fields are in the file, in ContentInfo, in its `[0]`, and in SignedData or the envelope.
const DEPTH_OF_FIELDS: usize = 4;
const MAX_DEPTH: usize = 64;
/// No sequence that is read here has half as many fields.
const MAX_FIELDS: usize = 16;

/// Reading it gives the content, after [`Self::head`].
pub struct Reader<'a> {
    input: Box<dyn Read + 'a>,
    position: usize,
    /// The values that have begun and not ended, from the outside in. The first is the file.
    layers: Vec<Layer>,
    /// The content has more pieces for as long as there are more layers than this. It is `usize::MAX` if there is no content.
    depth_of_content: usize,
    left_in_piece: usize,
    pub message_type: Oid,
}

#[derive(Clone, Copy)]
struct Layer {
    /// If the length is indefinite, this is the end of the layer around it.
    end: usize,
    is_indefinite: bool,
}

struct Header {
    encoded: Vec<u8>,
    length: Option<usize>,
}

/// The encoded fields that come before the content.
pub struct Head {
    /// Those of SignedData or the envelope.
    pub fields: Vec<Vec<u8>>,
    /// Those of the sequence that holds the content: its type and, in an envelope, its cipher.
    pub content_fields: Vec<Vec<u8>>,
    pub has_content: bool,
}

impl Header {
    fn tag(&self) -> u8 {
        self.encoded[0]
    }

    /// A string is primitive if it is whole, and constructed if it comes in pieces.
    fn is_string(&self, tag: u8) -> bool {
        self.tag() & !CONSTRUCTED == tag
    }
}

impl<'a> Reader<'a> {
    /// Reads a ContentInfo as far as its type. `input` should be buffered.
    pub fn new(input: impl Read + 'a) -> Result<Self> {
        let mut reader = Self {
            input: Box::new(input),
            position: 0,
            layers: vec![Layer { end: MAX_STRUCTURE_SIZE, is_indefinite: true }],
            depth_of_content: usize::MAX,
            left_in_piece: 0,
            message_type: SIGNED_DATA,
        };
        reader.enter_next(SEQUENCE)?;
        let (header, mut encoded) = (reader.next_header()?.ok_or_else(damaged)?, Vec::new());
        reader.copy(&header, &mut encoded)?;
        reader.message_type = Oid::from_ber(&encoded).map_err(|_| damaged())?;
        Ok(reader)
    }

    /// Reads up to the content. In each type of message, the first field that is a sequence holds it.
    pub fn head(&mut self) -> Result<Head> {
        self.enter_next(FIRST_TAGGED | CONSTRUCTED)?;
        self.enter_next(SEQUENCE)?;
        let (fields, holder) = self.fields_until(|header| header.tag() == SEQUENCE)?;
        self.enter(&holder.ok_or_else(damaged)?)?;
        let (content_fields, tagged) =
            self.fields_until(|header| header.is_string(FIRST_TAGGED))?;
        let head = Head { fields, content_fields, has_content: tagged.is_some() };
        let Some(mut string) = tagged else { return Ok(head) };
        // The tag is explicit in a signed message, and implicit in an envelope.
        if self.message_type == SIGNED_DATA {
            self.enter(&string)?;
            let inner = self.next_header()?;
            string = inner.filter(|inner| inner.is_string(OCTET_STRING)).ok_or_else(damaged)?;
        }
        self.depth_of_content = self.layers.len();
        self.start_piece(&string)?;
        Ok(head)
    }

    /// Passes over what is left of the content, and returns the encoded fields after it. Only now is it
    /// known that the file is whole, and holds nothing else.
    pub fn tail(mut self) -> Result<Vec<Vec<u8>>> {
        io::copy(&mut self, &mut io::sink()).map_err(Error::read)?;
        self.leave_until(DEPTH_OF_FIELDS)?;
        let (fields, _) = self.fields_until(|_| false)?;
        self.leave_until(1)?;
        let mut rest = [0; 1024];
        loop {
            let count = fill(&mut self.input, &mut rest).map_err(Error::read)?;
            self.position += count;
            if !is_filler(&rest[..count]) {
                return Err(crate::wrapped::second_message());
            } else if self.position > MAX_STRUCTURE_SIZE {
                return Err(too_large());
            } else if count < rest.len() {
                return Ok(fields);
            }
        }
    }

    /// All that is left of the content.
    pub fn content(&mut self) -> Result<Vec<u8>> {
        // `read_to_end` would fill the vector's spare room with zeros, and so double the memory in use.
        let (mut content, mut piece) = (Vec::new(), vec![0; 1 << 16]);
        while let count @ 1.. = self.read_content(&mut piece)? {
            Memory(&mut content).write_all(&piece[..count]).map_err(Error::write)?;
        }
        Ok(content)
    }

    fn read_content(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let mut filled = 0;
        while filled < buffer.len() {
            if self.left_in_piece > 0 {
                let count = self.left_in_piece.min(buffer.len() - filled);
                self.take_exactly(&mut buffer[filled..][..count])?;
                self.left_in_piece -= count;
                filled += count;
            } else if self.layers.len() <= self.depth_of_content {
                break;
            } else if let Some(piece) = self.next_header()? {
                if !piece.is_string(OCTET_STRING) {
                    return Err(damaged());
                }
                self.start_piece(&piece)?;
            }
        }
        Ok(filled)
    }

    fn start_piece(&mut self, header: &Header) -> Result<()> {
        match header.length {
            Some(length) if header.tag() & CONSTRUCTED == 0 => self.left_in_piece = length,
            _ => self.enter(header)?,
        }
        Ok(())
    }

    /// Copies fields until one is `wanted`, and returns its header too. With none, the layer has ended.
    fn fields_until(
        &mut self,
        wanted: impl Fn(&Header) -> bool,
    ) -> Result<(Vec<Vec<u8>>, Option<Header>)> {
        let mut fields = Vec::new();
        while fields.len() < MAX_FIELDS {
            let header = match self.next_header()? {
                Some(header) if !wanted(&header) => header,
                last => return Ok((fields, last)),
            };
            let mut field = Vec::new();
            self.copy(&header, &mut field)?;
            fields.push(field);
        }
        Err(damaged())
    }

    /// Appends the value that starts with `header`. Memory grows with what arrives, not with what is stated.
    fn copy(&mut self, header: &Header, encoded: &mut Vec<u8>) -> Result<()> {
        encoded.extend(&header.encoded);
        if let Some(length) = header.length {
            let mut value = (&mut self.input).take(length as u64);
            self.position += value.read_to_end(encoded).map_err(Error::read)?;
            return if value.limit() == 0 { Ok(()) } else { Err(damaged()) };
        }
        self.enter(header)?;
        while let Some(member) = self.next_header()? {
            self.copy(&member, encoded)?;
        }
        encoded.extend(END_MARK);
        Ok(())
    }

    fn enter_next(&mut self, tag: u8) -> Result<()> {
        let header = self.next_header()?.filter(|header| header.tag() == tag);
        self.enter(&header.ok_or_else(damaged)?)
    }

    fn enter(&mut self, header: &Header) -> Result<()> {
        if header.tag() & CONSTRUCTED == 0 || self.layers.len() == MAX_DEPTH {
            return Err(damaged());
        }
        let end = header.length.map_or(self.layer()?.end, |length| self.position + length);
        self.layers.push(Layer { end, is_indefinite: header.length.is_none() });
        Ok(())
    }

    /// Requires every layer beyond `depth` to end here.
    fn leave_until(&mut self, depth: usize) -> Result<()> {
        while self.layers.len() > depth {
            if self.next_header()?.is_some() {
                return Err(damaged());
            }
        }
        Ok(())
    }

    fn layer(&self) -> Result<Layer> {
        self.layers.last().copied().ok_or_else(damaged)
    }

    /// The header of the next value, which fits in the innermost layer. At the end of that layer, this
    /// leaves it and returns None.
    fn next_header(&mut self) -> Result<Option<Header>> {
        let Layer { end, is_indefinite } = self.layer()?;
        if !is_indefinite && self.position == end {
            self.layers.pop();
            return Ok(None);
        }
        let header = self.header()?;
        if self.position.saturating_add(header.length.unwrap_or(0)) > end {
            return Err(if end == MAX_STRUCTURE_SIZE { too_large() } else { damaged() });
        }
        if is_indefinite && header.encoded == END_MARK {
            self.layers.pop();
            return Ok(None);
        }
        if header.tag() == 0 { Err(damaged()) } else { Ok(Some(header)) }
    }

    /// No tag in these layers has a number that needs a second byte.
    fn header(&mut self) -> Result<Header> {
        let mut encoded = vec![0; 2];
        self.take_exactly(&mut encoded)?;
        let has_long_tag = encoded[0] & 0x1f == 0x1f;
        let length = match encoded[1] {
            _ if has_long_tag => return Err(damaged()),
            short @ ..INDEFINITE => Some(short.into()),
            INDEFINITE => None,
            long @ ..=0x88 => {
                encoded.resize(2 + usize::from(long - INDEFINITE), 0);
                self.take_exactly(&mut encoded[2..])?;
                let append = |length: usize, &byte| length.saturating_mul(256) | usize::from(byte);
                Some(encoded[2..].iter().fold(0, append))
            }
            _ => return Err(damaged()),
        };
        Ok(Header { encoded, length })
    }

    fn take_exactly(&mut self, buffer: &mut [u8]) -> Result<()> {
        let count = fill(&mut self.input, buffer).map_err(Error::read)?;
        self.position += count;
        if count == buffer.len() { Ok(()) } else { Err(damaged()) }
    }
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(self.read_content(buffer)?)
    }
}
