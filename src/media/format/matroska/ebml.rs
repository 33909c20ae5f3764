//! The nested elements of Matroska, each an id, a length and a body.

use crate::media::source::Region;

pub type Id = u32;

/// A number whose first byte tells its length: the value without that mark, and the length.
pub fn variable(from: Region) -> Option<(u64, u64)> {
    let len = from.u8(0).ok()?.leading_zeros() as usize + 1;
    let mut bytes = [0; 8];
    from.read_exact(bytes.get_mut(8usize.checked_sub(len)?..)?)
        .ok()?;
    Some((
        u64::from_be_bytes(bytes) & ((1 << (7 * len)) - 1),
        len as u64,
    ))
}

/// The elements in a region, up to the first that makes no sense.
///
/// Those named in `opened` are replaced by their children. That needs no length, which recorders
/// of live streams leave unknown.
pub fn elements<'a>(
    mut rest: Region<'a>,
    opened: &'static [Id],
) -> impl Iterator<Item = (Id, Region<'a>)> {
    std::iter::from_fn(move || {
        loop {
            let (id, id_len) = variable(rest)?;
            let id = Id::try_from(id | 1 << (7 * id_len)).ok()?;
            let (len, len_len) = variable(rest.skip(id_len))?;
            rest = rest.skip(id_len + len_len);
            if !opened.contains(&id) {
                let body = rest.take(len);
                rest = rest.skip(len);
                return Some((id, body));
            }
        }
    })
}

pub fn children(parent: Region<'_>, wanted: Id) -> impl Iterator<Item = Region<'_>> {
    elements(parent, &[])
        .filter(move |(id, _)| *id == wanted)
        .map(|(_, body)| body)
}

pub fn find<'a>(within: Region<'a>, path: &[Id]) -> Option<Region<'a>> {
    path.iter()
        .try_fold(within, |parent, &id| children(parent, id).next())
}

pub fn unsigned(within: Region, path: &[Id]) -> Option<u64> {
    number(find(within, path)?)
}

pub fn number(body: Region) -> Option<u64> {
    let mut bytes = [0; 8];
    body.read_exact(&mut bytes[8u64.checked_sub(body.len())? as usize..])
        .ok()?;
    Some(u64::from_be_bytes(bytes))
}

pub fn float(within: Region, path: &[Id]) -> Option<f64> {
    let body = find(within, path)?;
    match body.len() {
        4 => body
            .array(0)
            .ok()
            .map(|bytes| f32::from_be_bytes(bytes).into()),
        _ => body.array(0).ok().map(f64::from_be_bytes),
    }
}
