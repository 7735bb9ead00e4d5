//! The JDK's own JMX agent, which start scripts ask for with `-Dcom.sun.management.jmxremote…`.

use trestle_jdk::known::management_agent;
use trestle_runtime::exception::Result;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::args;

/// Starts the agent.
pub fn start_agent(t: &Thread) -> Result<()> {
    management_agent::START.call(t, args![])
}
