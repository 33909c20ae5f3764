//! How and where a photograph or a video was taken.

const EARTH_RADIUS_KM: f64 = 6371.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shot {
    /// The maker and the model.
    pub camera: Option<String>,
    pub lens: Option<String>,
    /// Such as `1/250 s, f/2.8, ISO 100, 50 mm`.
    pub exposure: Option<String>,
    pub position: Option<Position>,
    /// The nearest to the position.
    pub town: Option<Town>,
    /// Of a motion photo: the byte at which its MP4 begins.
    pub video_start: Option<u64>,
}

/// In degrees north and east.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    pub latitude: f64,
    pub longitude: f64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Town {
    pub name: String,
    /// It may be empty.
    pub region: String,
    pub country: String,
}

impl Position {
    pub fn new(latitude: f64, longitude: f64) -> Option<Self> {
        (latitude.abs() <= 90.0 && longitude.abs() <= 180.0).then_some(Self {
            latitude,
            longitude,
        })
    }

    /// Along the earth's surface, by the haversine formula.
    pub fn kilometres_to(self, other: Self) -> f64 {
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let narrowing = self.latitude.to_radians().cos() * other.latitude.to_radians().cos();
        let sum = haversine(self.latitude - other.latitude)
            + narrowing * haversine(self.longitude - other.longitude);
        2.0 * EARTH_RADIUS_KM * sum.sqrt().min(1.0).asin()
    }

    /// The southern and the northern edge of a circle around it.
    pub fn latitudes_within(self, kilometres: f64) -> [f64; 2] {
        let reach = (kilometres / EARTH_RADIUS_KM).to_degrees();
        [self.latitude - reach, self.latitude + reach]
    }
}
