<linker>
  <!-- The two methods that the build and the glue call by name. -->
  <assembly fullname="ProcessLib">
    <type fullname="ProcessLib.Guest.GuestEntry">
      <method name="Prepare" />
      <method name="Start" />
    </type>
  </assembly>
</linker>
