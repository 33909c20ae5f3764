//! Small drives of a test's own, which only Linux can give.

use std::{
    fs,
    io::{self, Write},
    os::fd::AsRawFd,
    path::{Path, PathBuf},
    process::Command,
};

use crate::{
    machine::attempt,
    support::{Run, Site, eventually, program, skip},
};

/// A file system that only the test's thread and its child processes see.
pub struct Drive {
    at: String,
    /// The arguments that mount it.
    mounting: Vec<String>,
}

impl Drive {
    pub fn in_memory(at: &Path, size: &str) -> Option<Self> {
        Self::mount(at, &["-t", "tmpfs", "-o", &format!("size={size}"), "tmpfs"])
    }

    /// The exFAT image of a site, which is made at the first call.
    pub fn exfat(site: &Site, at: &Path) -> Option<Self> {
        program("mount.exfat-fuse")?;
        let image = site.path("exfat.img");
        let name = image.to_str().unwrap();
        if !image.exists() {
            let size = fs::metadata(crate::support::BINARY).unwrap().len() + (256 << 20);
            fs::File::create(&image).unwrap().set_len(size).unwrap();
            attempt("mkfs.exfat", &[name])?;
        }
        Self::mount(at, &["-t", "exfat-fuse", "-o", "loop", name])
    }

    /// A new ext4 image, at a folder of the site.
    pub fn ext4(site: &Site, folder: &str) -> Option<Self> {
        let image = site.path(&format!("{folder}.img"));
        let name = image.to_str().unwrap();
        attempt("mkfs.ext4", &["-q", "-b", "4096", name, "512M"])?;
        Self::mount(&site.path(folder), &["-t", "ext4", "-o", "loop", name])
    }

    fn mount(at: &Path, arguments: &[&str]) -> Option<Self> {
        // SAFETY: it takes no pointer, and changes only which mounts this thread sees.
        if unsafe { libc::unshare(libc::CLONE_NEWNS) } != 0 {
            return skip(&format!(
                "no mounts are allowed: {}",
                io::Error::last_os_error()
            ));
        }
        attempt("mount", &["--make-rprivate", "/"])?;
        fs::create_dir_all(at).unwrap();
        let at = at.to_str().unwrap();
        let mounting = [arguments, &[at]].concat();
        attempt("mount", &mounting).map(|()| Self {
            at: at.to_owned(),
            mounting: mounting.into_iter().map(str::to_owned).collect(),
        })
    }

    /// Stops an ext4 drive dead, with no flush of its data or journal, and mounts it again.
    pub fn cut_power(&self) {
        const SHUTDOWN: u32 = 0x8004_587d;
        const WITHOUT_FLUSH: u32 = 2;
        let folder = fs::File::open(&self.at).unwrap();
        // SAFETY: this request reads one number, which outlives the call.
        let outcome = unsafe { libc::ioctl(folder.as_raw_fd(), SHUTDOWN as _, &WITHOUT_FLUSH) };
        assert_eq!(outcome, 0, "{}", io::Error::last_os_error());
        drop(folder);
        self.unmount();
        self.mount_again();
    }

    pub fn mount_again(&self) {
        Run::of(Command::new("mount").args(&self.mounting), "").ok();
    }

    pub fn unmount(&self) {
        // A child that another test is starting may hold the folder for a moment.
        eventually("the drive to be free", || {
            let run = Run::of(Command::new("umount").arg(&self.at), "");
            (run.status == Some(0)).then_some(())
        });
    }

    /// Cuts a FUSE drive off from its program. It stays mounted, and every use of it fails.
    pub fn break_connection(&self) {
        // A forced unmount ends the connection, and then fails because the drive is in use.
        let _in_use = fs::File::open(&self.at).unwrap();
        Run::of(Command::new("umount").args(["--force", &self.at]), "");
        let error = fs::read_dir(&self.at).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::NotConnected);
    }

    pub fn remount(&self, options: &str) {
        attempt("mount", &["-o", &format!("remount,{options}"), &self.at]).unwrap();
    }

    /// Takes all room but `spare` bytes, with a file whose path it returns.
    pub fn fill(&self, spare: u64) -> PathBuf {
        let path = Path::new(&self.at).join("filler");
        let mut file = fs::File::options()
            .create(true)
            .append(true)
            .open(&path)
            .unwrap();
        while file.write_all(&[1; 4096]).is_ok() {}
        file.set_len(file.metadata().unwrap().len() - spare)
            .unwrap();
        path
    }
}

impl Drop for Drive {
    fn drop(&mut self) {
        Command::new("umount")
            .args(["--lazy", &self.at])
            .status()
            .ok();
    }
}
