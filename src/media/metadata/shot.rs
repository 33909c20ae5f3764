//! The camera, the lens, the exposure and the position.

use super::{Directory, Metadata};
use crate::model::Position;

const MAKE: u16 = 271;
const MODEL: u16 = 272;
const GPS_DIRECTORY: u16 = 34853;
const EXPOSURE_TIME: u16 = 33434;
const F_NUMBER: u16 = 33437;
const ISO: u16 = 34855;
const FOCAL_LENGTH: u16 = 37386;
const LENS_MAKE: u16 = 42035;
const LENS_MODEL: u16 = 42036;
/// In the GPS directory. The tag before each has the letter of the hemisphere.
const LATITUDE: u16 = 2;
const LONGITUDE: u16 = 4;
/// In characters.
const LONGEST_NAME: usize = 100;

impl Metadata {
    pub(super) fn add_camera(&mut self, main: &Directory) {
        self.shot.camera = product(main.text(MAKE).as_deref(), main.text(MODEL).as_deref());
        main.child(GPS_DIRECTORY)
            .into_iter()
            .for_each(|gps| self.add_gps_directory(&gps));
    }

    /// Takes in the maker or the model, which a video has in two fields in either order.
    pub(super) fn add_camera_name(&mut self, name: &str, is_maker: bool) {
        let (known, name) = (self.shot.camera.as_deref(), Some(name));
        self.shot.camera = if is_maker {
            product(name, known)
        } else {
            product(known, name)
        };
    }

    pub(super) fn add_optics(&mut self, exif: &Directory) {
        self.shot.lens = product(None, exif.text(LENS_MODEL).as_deref())
            .and_then(|model| product(exif.text(LENS_MAKE).as_deref(), Some(&model)));
        let value = |tag| exif.fraction(tag, 0).filter(|&it| it > 0.0);
        let tenths = |it: f64| (it * 10.0).round() / 10.0;
        let parts = [
            value(EXPOSURE_TIME).map(|time| match time < 0.3 {
                true => format!("1/{:.0} s", 1.0 / time),
                false => format!("{} s", tenths(time)),
            }),
            value(F_NUMBER).map(|it| format!("f/{}", tenths(it))),
            exif.number(ISO)
                .filter(|&it| it > 0)
                .map(|it| format!("ISO {it}")),
            value(FOCAL_LENGTH).map(|it| format!("{} mm", tenths(it))),
        ];
        let all = Vec::from_iter(parts.into_iter().flatten()).join(", ");
        self.shot.exposure = Some(all).filter(|it| !it.is_empty());
    }

    pub fn add_gps_directory(&mut self, gps: &Directory) {
        let degrees = |tag: u16| {
            let part = |index| gps.fraction(tag, index).unwrap_or(0.0);
            let size = gps.fraction(tag, 0)? + part(1) / 60.0 + part(2) / 3600.0;
            let is_negative = gps
                .text(tag - 1)
                .is_some_and(|it| it.starts_with(['S', 'W']));
            Some(if is_negative { -size } else { size })
        };
        self.set_position(degrees(LATITUDE), degrees(LONGITUDE));
    }

    /// Reads ISO 6709, such as `+43.4674+011.8851+253.0/`.
    pub(super) fn add_position(&mut self, text: &str) {
        let mut numbers = text.match_indices(['+', '-']).map(|(at, _)| {
            let length = text[at + 1..]
                .find(['+', '-', '/'])
                .map_or(text.len(), |it| at + 1 + it);
            text[at..length].parse().ok()
        });
        self.set_position(numbers.next().flatten(), numbers.next().flatten());
    }

    /// A receiver that has found no satellite writes zeros.
    fn set_position(&mut self, latitude: Option<f64>, longitude: Option<f64>) {
        let given = latitude.zip(longitude).filter(|&it| it != (0.0, 0.0));
        self.shot.position = given.and_then(|(north, east)| Position::new(north, east));
    }
}

/// The maker and the model, without saying `NIKON CORPORATION NIKON D70`.
fn product(maker: Option<&str>, model: Option<&str>) -> Option<String> {
    let [maker, model] = [maker, model].map(|it| {
        let text = it.unwrap_or_default().split(char::is_control).next();
        String::from_iter(text.unwrap_or_default().trim().chars().take(LONGEST_NAME))
    });
    let brand = model.split(' ').next().unwrap_or_default();
    let is_repeated = maker.split(' ').any(|it| it.eq_ignore_ascii_case(brand));
    let name = if is_repeated {
        model
    } else {
        format!("{maker} {model}")
    };
    Some(name.trim().to_owned())
        .filter(|it| it.contains(|it: char| it.is_alphanumeric() && it != '0'))
}
