//! The loop that steps the model, carries out the actions, and shows the result.

use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use eady_workflow::simulation::CaseSettings;
use serde_json::json;

use super::action::{Action, Order};
use super::board::{Board, Picture};
use super::description::{describe, is_changeable};
use super::run::{Run, storage};
use super::series::curves;
use super::spot::Spot;
use crate::panics::catching_panics;

const DAY: f64 = 86_400.0;
const FRAME: Duration = Duration::from_millis(33);
/// The time in each frame that may go to steps. A model that cannot keep up runs slower, and its frames stay as frequent.
const STEPPING: Duration = Duration::from_millis(20);
const SERIES_INTERVAL: Duration = Duration::from_millis(500);
/// The keys that a run can change without starting anew.
const SCHEDULE: [&str; 3] = ["days", "restart_days", "time_step_seconds"];

pub struct Engine {
    board: Arc<Board>,
    run: Run,
    is_playing: bool,
    speed: f64,
    /// The steps that are due, and have not been taken.
    due: f64,
    /// What the page should say. It is an error if the run has failed.
    message: String,
    picture: Picture,
    is_stale: bool,
    /// This counts the changes of the description.
    revision: u64,
    is_described: bool,
    series_time: Option<Instant>,
}

impl Engine {
    /// Builds the model, and shows its first state. It waits to be played.
    pub fn start(settings: CaseSettings, board: Arc<Board>) -> Result<Self> {
        let mut engine = Self {
            board,
            run: Run::start(&settings)?,
            is_playing: false,
            speed: 1.0,
            due: 0.0,
            message: String::new(),
            picture: Picture::default(),
            is_stale: true,
            revision: 0,
            is_described: false,
            series_time: None,
        };
        engine.diagnose()?;
        engine.show();
        Ok(engine)
    }

    pub fn run(&mut self, orders: &Receiver<Order>) {
        loop {
            let end = Instant::now() + FRAME;
            if self.is_playing {
                self.due +=
                    self.speed * (self.run.usual_steps_per_second * FRAME.as_secs_f64()).max(1.0);
                self.attempt(Self::take_due_steps);
            }
            if self.is_stale && self.board.is_watched() {
                self.refresh();
            }
            // Even a frame that is late takes one action.
            while let Ok((action, answer)) =
                orders.recv_timeout(end.saturating_duration_since(Instant::now()))
            {
                let outcome = catching_panics(|| self.carry_out(action));
                self.refresh();
                // The page may have gone.
                let _ = answer.send(outcome);
                if Instant::now() >= end {
                    break;
                }
            }
        }
    }

    /// Does some work on the model. A failure stops the run, and the page says why.
    fn attempt(&mut self, work: fn(&mut Self) -> Result<()>) {
        if let Err(error) = catching_panics(|| work(self)) {
            self.message = format!("The run has stopped: {error:#}. Change a setting, or restart.");
            self.run.has_failed = true;
            self.is_playing = false;
            self.is_stale = true;
        }
    }

    fn take_due_steps(&mut self) -> Result<()> {
        let start = Instant::now();
        let simulation = &mut self.run.simulation;
        while self.due >= 1.0 && start.elapsed() < STEPPING && !simulation.is_at_end() {
            simulation.advance(simulation.time_step() / DAY)?;
            self.due -= 1.0;
            self.is_stale = true;
        }
        self.due = self.due.min(1.0);
        if simulation.is_at_end() {
            self.is_playing = false;
            "The case has reached its end. Press Play to let it run on."
                .clone_into(&mut self.message);
        }
        Ok(())
    }

    fn refresh(&mut self) {
        if self.is_stale && !self.run.has_failed {
            self.attempt(Self::diagnose);
        }
        self.is_stale = false;
        self.show();
    }

    fn diagnose(&mut self) -> Result<()> {
        let simulation = &mut self.run.simulation;
        self.picture.fields = Arc::new(simulation.fields()?);
        if !std::mem::replace(&mut self.is_described, true) {
            self.revision += 1;
            let mut description =
                describe(&self.run.settings, simulation.grid(), &self.picture.fields);
            description["revision"] = json!(self.revision);
            self.picture.description = Arc::new(description);
            self.series_time = None;
        }
        if !self.is_playing || self.series_time.is_none_or(|time| time.elapsed() > SERIES_INTERVAL)
        {
            self.picture.series = Arc::new(curves(simulation)?);
            self.series_time = Some(Instant::now());
        }
        Ok(())
    }

    fn show(&mut self) {
        let source = |(spot, peak): &(Spot, f64)| json!({"row": spot.row, "column": spot.column, "strength": peak});
        self.picture.status = json!({
            "revision": self.revision,
            "day": self.run.day(),
            "firstDay": self.run.earlier_days,
            "steps": self.run.simulation.steps(),
            "isPlaying": self.is_playing,
            "hasFailed": self.run.has_failed,
            "speed": self.speed,
            "message": self.message,
            "heatSources": self.run.heat_sources.iter().map(source).collect::<Vec<_>>(),
        });
        self.board.show(self.picture.clone());
    }

    fn carry_out(&mut self, action: Action) -> Result<Vec<u8>> {
        let needs_sound_run =
            !matches!(action, Action::Restart | Action::Set(..) | Action::Speed(_) | Action::Pause);
        ensure!(
            !(needs_sound_run && self.run.has_failed),
            "the run has failed; change a setting, or restart"
        );
        let run = &mut self.run;
        match action {
            Action::Download => return Ok(run.simulation.snapshot()?),
            Action::Speed(speed) => self.speed = speed,
            Action::Pause => self.is_playing = false,
            Action::Play | Action::Step => {
                run.prolong()?;
                self.message.clear();
                self.is_playing = matches!(action, Action::Play);
                self.due = 1.0;
                self.attempt(Self::take_due_steps);
            }
            Action::Restart => self.replace(Run::start(&self.run.settings)?, String::new()),
            Action::Set(key, value) => self.set(&key, &value)?,
            Action::Heat(spot, peak) => {
                run.heat([&run.heat_sources[..], &[(spot, peak)]].concat())?
            }
            Action::RemoveHeat => run.heat(Vec::new())?,
            Action::Vortex(spot, wind) => {
                let streamfunction = spot.streamfunction(run.simulation.grid(), wind)?;
                run.simulation.add_balanced_flow(streamfunction.into_dyn().view())?;
            }
        }
        self.is_stale = true;
        Ok(Vec::new())
    }

    fn replace(&mut self, run: Run, message: String) {
        self.run = run;
        self.message = message;
        self.is_described = false;
    }

    /// The flow goes on under the new setting if it can, and the case starts again otherwise.
    fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let run = &mut self.run;
        let mut settings = run.settings.clone();
        ensure!(
            settings.keys().all(|own| own.name() != key || is_changeable(own)),
            "{key} may name a file, so it can be set only on the command line"
        );
        settings.set(key, value)?;
        if !run.has_failed && SCHEDULE.contains(&key) && run.simulation.set(key, value).is_ok() {
            run.settings = settings;
            self.is_described = false;
            return Ok(());
        }
        if run.has_failed {
            self.replace(Run::start(&settings)?, String::new());
            return Ok(());
        }
        // Before the first step there is no flow to keep, and a setting of the initial state should take effect.
        let branch = (run.day() > 0.0).then(|| run.simulation.branch(&settings, &storage()));
        let (mut new, message) = match branch {
            Some(Ok(simulation)) => (Run::of(simulation, run.day()), String::new()),
            Some(Err(reason)) => {
                (Run::start(&settings)?, format!("The case has started again, because {reason}."))
            }
            None => (Run::start(&settings)?, String::new()),
        };
        if message.is_empty() && new.simulation.grid().shape() == run.simulation.grid().shape() {
            // A model that cannot take them goes on without.
            let _ = new.heat(run.heat_sources.clone());
        }
        self.replace(new, message);
        Ok(())
    }
}
