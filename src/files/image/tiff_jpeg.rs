//! A TIFF's strips or tiles that are each a JPEG, as GDAL writes aerial photographs.

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

/// The bytes in the marks at a JPEG's start and end.
const MARK_BYTES: usize = 2;

/// What all of a file's blocks have in common.
pub(super) struct JpegBlocks {
    /// A JPEG with no picture, whose tables each block leaves out. It may be empty.
    pub(super) tables: Vec<u8>,
    /// Whether the samples are brightness and two differences of colour, which become red, green and blue.
    pub(super) is_ycbcr: bool,
}

impl JpegBlocks {
    /// The samples of a block that is at most so many pixels wide and high; `None` if it is damaged or of another width.
    pub(super) fn unpack(&self, packed: &[u8], [width, height]: [usize; 2], channels: usize) -> Option<Vec<u8>> {
        let whole = match self.tables.len().checked_sub(MARK_BYTES).filter(|&length| length > 0) {
            Some(length) => [&self.tables[..length], packed.get(MARK_BYTES..)?].concat(),
            None => packed.into(),
        };
        let options = DecoderOptions::default().set_max_width(width).set_max_height(height);
        let mut decoder = JpegDecoder::new_with_options(ZCursor::new(&whole), options);
        decoder.decode_headers().ok()?;
        // Only the TIFF says what the samples are. The JPEG's own guess is kept so that it converts nothing.
        let stored = decoder.input_colorspace()?;
        decoder.set_options(options.jpeg_set_out_colorspace(if self.is_ycbcr { ColorSpace::RGB } else { stored }));
        let fits = decoder.dimensions()?.0 == width && stored.num_components() == channels;
        fits.then(|| decoder.decode().ok())?
    }
}
