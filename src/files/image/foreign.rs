//! Formats of image and of terrain that are not read, so that a refusal can name them.

use std::path::Path;

use crate::files::paths;

const WITH_MAGICK: &str = "convert it with `magick IN OUT.png`";
const WITH_GDAL: &str = "convert it with `gdal_translate IN OUT.tif`";
const UNPACK: &str = "unpack it first";

/// A format's name, the offset and bytes of its signature, and how to convert it.
const SIGNATURES: [(&str, usize, &[u8], &str); 25] = [
    ("a Photoshop file", 0, b"8BPS", "export it as a PNG or TIFF"),
    ("a GIMP file", 0, b"gimp xcf", "export it as a PNG or TIFF"),
    ("a KTX2 texture", 0, b"\xabKTX 20", "convert it with `ktx extract IN OUT.png`"),
    ("a KTX texture", 0, b"\xabKTX 11", "export its source as a PNG or DDS"),
    ("a GIF", 0, b"GIF8", WITH_MAGICK),
    ("an AVIF or HEIF image", 4, b"ftyp", WITH_MAGICK),
    ("a JPEG XL image", 0, b"\xff\x0a", WITH_MAGICK),
    ("a JPEG XL image", 4, b"JXL ", WITH_MAGICK),
    ("a JPEG 2000 image", 4, b"jP  ", WITH_GDAL),
    ("a QOI image", 0, b"qoif", WITH_MAGICK),
    ("a Radiance HDR image", 0, b"#?R", "convert it with `magick IN OUT.exr`"),
    ("a PFM image", 0, b"Pf\n", "convert it with `magick IN OUT.exr`"),
    ("a PFM image", 0, b"PF\n", "convert it with `magick IN OUT.exr`"),
    ("a PGM image", 0, b"P2", WITH_MAGICK),
    ("a PGM image", 0, b"P5", WITH_MAGICK),
    ("a PPM image", 0, b"P6", WITH_MAGICK),
    ("a Terragen terrain", 0, b"TERRAGEN", WITH_GDAL),
    ("a VTP binary terrain", 0, b"binterr", WITH_GDAL),
    ("an ERDAS IMAGINE file", 0, b"EHFA_HEADER", WITH_GDAL),
    ("a netCDF file", 0, b"CDF", WITH_GDAL),
    ("an HDF5 or netCDF file", 0, b"\x89HDF", WITH_GDAL),
    ("a LAS point cloud", 0, b"LASF", "make a GeoTIFF of it with PDAL's `writers.gdal`"),
    ("an Unreal asset", 0, b"\xc1\x83\x2a\x9e", "export it from the editor as a PNG or .r16"),
    ("a ZIP archive", 0, b"PK\x03\x04", UNPACK),
    ("a gzip archive", 0, b"\x1f\x8b", UNPACK),
];

/// For those that are text, or have no fixed start: an extension, the name, and how to convert it.
const EXTENSIONS: [(&str, &str, &str); 6] = [
    ("svg", "an SVG drawing", WITH_MAGICK),
    ("xyz", "an XYZ grid", WITH_GDAL),
    ("dem", "a USGS DEM", WITH_GDAL),
    ("bil", "an ESRI BIL raster", WITH_GDAL),
    ("flt", "an ESRI float grid", WITH_GDAL),
    ("vrt", "a GDAL virtual raster", WITH_GDAL),
];

/// What a file that is in no supported format is, and what to do with it.
pub(super) fn describe(bytes: &[u8], path: &Path) -> String {
    let has = |offset: usize, signature: &[u8]| bytes.get(offset..).is_some_and(|rest| rest.starts_with(signature));
    let by_signature = SIGNATURES.iter().find(|(_, offset, signature, _)| has(*offset, signature));
    let by_extension = EXTENSIONS.iter().find(|(extension, ..)| paths::extension_of(path) == *extension);
    match by_signature.map(|&(name, _, _, cure)| (name, cure)).or(by_extension.map(|&(_, name, cure)| (name, cure))) {
        Some((name, cure)) => format!("it is {name}, which is not read; {cure}"),
        None => {
            "it is no PNG, JPEG, TIFF, EXR, WebP, DDS, BMP or TGA image, and no ESRI grid; save it as one of those, \
                 or for RAW data give raw_type"
                .into()
        }
    }
}
