<linker>
  <!-- The method that the build and the glue call. -->
  <assembly fullname="ProcessLib">
    <type fullname="ProcessLib.Guest.GuestEntry">
      <method name="Enter" />
    </type>
  </assembly>
</linker>
