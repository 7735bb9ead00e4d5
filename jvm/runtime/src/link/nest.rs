//! Nests: the classes that may use each other's private members (JVMS 5.4.4).

use crate::class::{Class, Kept, NestHost};
use crate::exception::{Exception, Result};
use crate::link;
use crate::thread::Thread;
use crate::throwing::describe;

impl Class {
    /// The host of the class's nest, if that is known without loading anything.
    pub fn peek_nest_host(&self) -> Option<&Class> {
        match self.nest_host.get() {
            Some(host) => Some(&host.class),
            None => self.named_nest_host().is_none().then_some(self),
        }
    }

    /// The host of the class's nest. Only a failure of the VM itself is thrown.
    pub fn nest_host(&self, t: &Thread) -> Result<&Class> {
        if let Some(host) = self.peek_nest_host() {
            return Ok(host);
        }
        let index = self.named_nest_host().expect("a class that names no host is its own");
        let name = self.file().pool.class_name(index).expect("checked with the class's format").dotted();
        let named = match link::class(t, self, index) {
            Ok(host) => self.check_membership(host).map(|()| host).map_err(|reason| {
                let (ours, theirs) = (self.loader(), host.loader());
                format!(
                    "Type {self} (loader: {}) is not a nest member of {host} (loader: {}): {reason}",
                    ours.name_and_id, theirs.name_and_id
                )
            }),
            Err(thrown) => {
                let error = t.catch(thrown);
                if [Exception::OutOfMemory, Exception::StackOverflow]
                    .iter()
                    .any(|it| error.is_instance_of(it.class(t)))
                {
                    return Err(t.throw_object(error.raw()));
                }
                Err(format!("Nest host resolution of {self} with host {name} failed: {}", describe(t, error)))
            }
        };
        // SAFETY: the host is this class, or one that its loader keeps.
        let class = unsafe { Kept::new(named.clone().unwrap_or(self)) };
        let host = NestHost { class, problem: named.err() };
        Ok(&self.nest_host.get_or_init(|| host).class)
    }

    /// Why the class does not belong to the nest that it names, if it is known not to.
    pub fn nest_problem(&self) -> Option<&str> {
        self.nest_host.get()?.problem.as_deref()
    }

    fn named_nest_host(&self) -> Option<u16> {
        self.try_file().filter(|_| !self.is_hidden)?.nest_host()
    }

    fn check_membership(&self, host: &Class) -> std::result::Result<(), &'static str> {
        let file = host.try_file().ok_or("host is not an instance class")?;
        if !self.is_in_package_of(host) {
            return Err("types are in different packages");
        }
        let is_listed =
            file.nest_members().iter().any(|member| file.pool.class_name(member) == Some(self.name()));
        if is_listed { Ok(()) } else { Err("current type is not listed as a nest member") }
    }
}
