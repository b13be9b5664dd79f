//! Changing the flow of a run, forcing it, and handing it to another.

use ndarray::{ArrayD, ArrayViewD};

use super::case_settings::CaseSettings;
use super::running::Simulation;
use super::setup::Setup;
use super::storage::Storage;
use crate::error::{Context, Result, ensure, fault};

/// An array has the shape `[level, y, x]` of the [grid](Self::grid), or any shape that broadcasts to it. Its values in the ground
/// are not read.
///
/// ```
/// use eady_workflow::ndarray::arr0;
/// use eady_workflow::simulation::{Registry, Simulation};
///
/// let mut settings = Registry::standard().settings("held-suarez")?;
/// settings.set("truncation", 10)?;
/// let mut simulation = Simulation::start(&settings)?;
/// simulation.set_field("t", arr0(280.0).into_dyn().view())?;
/// simulation.set_forcing(vec![("heating".to_owned(), arr0(1e-4).into_dyn())])?;
/// simulation.advance(0.125)?;
///
/// let temperature = simulation.fields()?.into_iter().find(|field| field.name == "t").unwrap();
/// assert!((temperature.values.mean().unwrap() - 280.9).abs() < 0.2); // The case's own relaxation cools a little.
/// # Ok::<(), eady_workflow::WorkflowError>(())
/// ```
impl Simulation {
    /// Returns the names of the [fields](Self::fields) that can be changed and forced. The others follow from them. The list is
    /// empty for a model of your own.
    pub fn adjustable_fields(&mut self) -> &'static [&'static str] {
        self.driver.steered().adjustable_fields()
    }

    /// Adds `change` to one of the [adjustable fields](Self::adjustable_fields), in the units of that field.
    ///
    /// The model takes the part of the change that it can represent. A spectral model truncates it, and the C grid averages
    /// a wind onto the faces of its cells.
    ///
    /// # Errors
    ///
    /// Fails if the run has failed, if the field is not adjustable, or if the change has another shape or is not finite. The run
    /// is then unchanged.
    pub fn add_to_field(&mut self, name: &str, change: ArrayViewD<'_, f64>) -> Result<()> {
        self.check_sound()?;
        Ok(self.driver.steered().add_to_field(name, change)?)
    }

    /// Gives an adjustable field new values, by [adding](Self::add_to_field) their difference from the present ones.
    ///
    /// # Errors
    ///
    /// Fails as [`add_to_field`](Self::add_to_field) does.
    pub fn set_field(&mut self, name: &str, values: ArrayViewD<'_, f64>) -> Result<()> {
        let present = self.fields()?.into_iter().find(|field| field.name == name);
        let Some(present) = present.map(|field| field.values) else {
            return self.add_to_field(name, values);
        };
        let misfit = || {
            fault!(Setting, "{name} has the shape {:?}, not {:?}", present.shape(), values.shape())
        };
        let change = &values.broadcast(present.shape()).ok_or_else(misfit)? - &present;
        self.add_to_field(name, change.view())
    }

    /// Adds the non-divergent wind of a streamfunction `ψ`, in m² s⁻¹, together with the pressure and the temperature that hold it
    /// in geostrophic and hydrostatic balance.
    ///
    /// ```math
    /// u' = −\frac{∂ψ}{∂y}, \qquad v' = \frac{∂ψ}{∂x}, \qquad φ' = f ψ
    /// ```
    ///
    /// # Errors
    ///
    /// Fails as [`add_to_field`](Self::add_to_field) does.
    #[doc(alias = "vortex")]
    pub fn add_balanced_flow(&mut self, streamfunction: ArrayViewD<'_, f64>) -> Result<()> {
        self.check_sound()?;
        Ok(self.driver.steered().add_balanced_flow(streamfunction)?)
    }

    /// Forces the run from now on, in place of any earlier forcing that was set in this way.
    ///
    /// Each rate names an [adjustable field](Self::adjustable_fields), and is in the units of that field per second. The name
    /// `heating` stands for a diabatic heating in K s⁻¹, which every model with a temperature takes. A checkpoint does not hold the
    /// forcing, so set it again after resuming.
    ///
    /// # Errors
    ///
    /// Fails as [`add_to_field`](Self::add_to_field) does, or if the run writes a budget, which has no place for the forcing.
    pub fn set_forcing(&mut self, rates: Vec<(String, ArrayD<f64>)>) -> Result<()> {
        self.check_sound()?;
        ensure!(self.logs.budget.is_none(), Setting, "a run that writes a budget cannot be forced");
        self.driver.steered().set_forcing(&rates)?;
        self.forcing = rates;
        Ok(())
    }

    /// Starts another run from the present flow, with other settings. The new run begins at day 0 and has no forcing.
    ///
    /// It takes over the perturbation from the basic flow. If it has other equations, it starts in balance with the present
    /// geopotential.
    ///
    /// # Errors
    ///
    /// Fails if this run has failed, if the settings belong to another case or give another grid, or if a strain has moved the
    /// cells. It also fails as [`Setup::new`] and [`Setup::start`] do.
    pub fn branch(&mut self, settings: &CaseSettings, storage: &Storage) -> Result<Self> {
        const TASK: &str = "the flow cannot be carried over";
        self.check_sound()?;
        let case = self.settings().case().name();
        ensure!(settings.case().name() == case, Setting, "{TASK}: the run is of the case {case}");
        let mut setup = Setup::new(settings)?;
        let driver = &mut setup.experiment.driver;
        let [own, new] = [self.grid(), driver.integration().grid()];
        let has_same_points =
            own.x() == new.x() && own.y() == new.y() && own.levels() == new.levels();
        ensure!(has_same_points, Setting, "{TASK}: the grid changes");
        let has_same_equations = settings.value("equations") == self.settings().value("equations");
        let flow = self.driver.steered().flow().context(TASK)?;
        driver.steered().start_from(&flow, has_same_equations).context(TASK)?;
        setup.start(storage)
    }
}
