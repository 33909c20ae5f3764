//! From format 1 to format 2.

use super::{UpgradeProgress, run_script};
use crate::{model::Result, store::Db};

pub fn run(db: &Db, progress: UpgradeProgress) -> Result<()> {
    run_script(db, include_str!("format_2.sql"), progress)
}
